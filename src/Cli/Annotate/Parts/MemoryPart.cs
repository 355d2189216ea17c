using System.CommandLine;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>Refuses a job that cannot fit in memory, before its work starts.</summary>
internal sealed class MemoryPart : AnnotatePart
{
    private readonly Option<double> maxMemory = Options.Number<double>(
        "--max-memory",
        "Refuse a job that is estimated to need more gigabytes than this. [default: what the machine or container has]",
        0.01,
        1e6
    );

    public double LimitGigabytes { get; private set; }

    public override IEnumerable<Option> Flags => [maxMemory];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        LimitGigabytes = parsed.GetValue(maxMemory) is > 0 and var given ? given : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        return settings;
    }

    public override Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame)
    {
        var study = inputs.Study;
        var estimate = MemoryEstimate.Of(
            study,
            request.Settings.Chains,
            bytesPerMatch: request.Settings.Model == ModelKind.Joint ? 40 : 500
        );
        if (estimate.Bytes / 1e9 <= LimitGigabytes)
            return Task.FromResult(study);
        throw new InputException(
            $"{request.Features[0]}: this job needs about {estimate.Bytes / 1e9:0.0#} GB of memory, "
                + $"and {LimitGigabytes:0.0#} GB are available. It has {study.Peaks.Count:N0} features in "
                + $"{study.Peaks.SampleCount:N0} samples, "
                + $"and about {estimate.Matches:N0} matches among {study.Candidates.Length:N0} formulas. "
                + "Narrow --ppm, use fewer formulas, adducts or chains, or take a larger machine; a higher --max-memory lets it try."
        );
    }
}
