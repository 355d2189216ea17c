using System.CommandLine;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.MetAssign;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.MetAssign;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>The flags and the tables of <c>--model metassign</c>.</summary>
internal sealed class MetAssignPart : AnnotatePart
{
    // Measured on the liver sample: a match's share of the plan, the samplers and the results.
    private const double BytesPerPosition = 600;

    private static readonly MetAssignSettings Defaults = new();

    private readonly Option<double> alpha = Number<double>(
        "--alpha",
        "metassign: the concentration of the Dirichlet process.",
        0.001,
        1e9,
        Defaults.Concentration
    );
    private readonly Option<double> timeSd = Number<double>(
        "--rt-sd",
        "metassign: the standard deviation of a cluster's times, in seconds.",
        0.01,
        600,
        Defaults.TimeSdSeconds
    );
    private readonly Option<double> intensitySd = Number<double>(
        "--intensity-sd",
        "metassign: the standard deviation of an intensity. The default suits Orbitrap peak heights; the paper has 10000.",
        0.001,
        1e12,
        Defaults.IntensitySd
    );
    private readonly Option<int> isotopologues = Number<int>(
        "--isotopologues",
        "metassign: how many of each adduct's isotopologues are looked for.",
        1,
        MetAssignSettings.MaxIsotopologues,
        Defaults.Isotopologues
    );

    public override IEnumerable<Option> Flags => [alpha, timeSd, intensitySd, isotopologues];

    public override IEnumerable<string> FileNames => [MetAssignTables.PeaksName, MetAssignTables.SupportName];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        if (
            settings.Model != ModelKind.MetAssign
            && Flags.FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false }) is { } given
        )
        {
            throw new InputException($"{given.Name} belongs to --model metassign. Choose that model, or leave it out.");
        }

        return settings with
        {
            MetAssign = new(parsed.GetValue(alpha), parsed.GetValue(timeSd), parsed.GetValue(intensitySd), parsed.GetValue(isotopologues)),
        };
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) =>
        request.Settings is { Model: ModelKind.MetAssign, MetAssign: var own }
            ?
            [
                new("alpha", own.Concentration),
                new("rt_sd", own.TimeSdSeconds),
                new("intensity_sd", own.IntensitySd),
                new("isotopologues", own.Isotopologues),
            ]
            : [];

    /// <summary>The model keeps every match of every feature, so a job that is too large is refused before it starts.</summary>
    public override Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame)
    {
        if (request.Settings is { Model: ModelKind.MetAssign } settings)
        {
            var positions = PositionMatcher.EstimateCount(inputs.Study, settings.WindowPpm, settings.MetAssign.Isotopologues);
            var needed = positions * BytesPerPosition / 1e9;
            var available = request.Part<MemoryPart>().LimitGigabytes;
            if (needed > available)
            {
                throw new InputException(
                    $"metassign would weigh about {positions:N0} matches, in {needed:N1} GB, and {available:N1} GB are available. "
                        + "Lower --ppm, use a smaller database, or use --model joint."
                );
            }
        }

        return Task.FromResult(inputs.Study);
    }

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (result.Outcome is MetAssignOutcome outcome)
        {
            var tables = new MetAssignTables(result.Inputs.Features.Table, result.Inputs.RowOfPeak, result.Inputs.Study, outcome.Result);
            result.Files.Add((MetAssignTables.PeaksName, tables.WritePeaks));
            result.Files.Add((MetAssignTables.SupportName, tables.WriteSupport));
        }

        return Task.CompletedTask;
    }
}
