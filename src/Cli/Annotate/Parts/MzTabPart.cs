using System.CommandLine;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>Exports the annotation as mzTab-M, for repositories such as MetaboLights.</summary>
internal sealed class MzTabPart : AnnotatePart
{
    // The file repeats every intensity, which for a large cohort is hundreds of megabytes that few want.
    private const int UsualMostIntensities = 5_000_000;

    private readonly Option<Switch?> option = Options.OnOff(
        "--mztab",
        $"Whether to write {MzTabWriter.FileName}. [default: on, up to {UsualMostIntensities:N0} intensities]"
    );
    private Switch? wanted;

    public override bool IsOutput => true;

    public override IEnumerable<Option> Flags => [option];

    public override IEnumerable<string> FileNames => [MzTabWriter.FileName];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        wanted = parsed.GetValue(option);
        return settings;
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) => wanted is { } chosen ? [Setting.Of("mztab", chosen)] : [];

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        var request = result.Request;
        var features = result.Inputs.Features;
        if (wanted is null ? features.Table.Intensities.Length <= UsualMostIntensities : wanted == Switch.On)
        {
            var sources = frame.Inputs.Sources.ToLookup(input => input.Role, input => input.Source);
            var metadata = new MzTabMetadata(
                Application.Version,
                Options.Lower(request.Settings.Model),
                request.Polarity,
                sources["features"].First(),
                [.. sources["database"]],
                Array.ConvertAll(request.Part<CohortPart>().Samples, sample =>
                    sample.Role.Kind == SampleKind.Sample ? sample.Role.Group : Options.Lower(sample.Role.Kind)
                )
            );
            var writer = new MzTabWriter(metadata, features, result.Inputs.Study, result.Outcome.Annotation, result.Tables);
            result.Files.Add((MzTabWriter.FileName, writer.Write));
        }
        else if (wanted is null)
        {
            result.Summary.Add(("mzTab-M", "not written for a table this large; add --mztab on --overwrite"));
        }

        return Task.CompletedTask;
    }
}
