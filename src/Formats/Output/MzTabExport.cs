using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Models;

namespace Ionweave.Formats.Output;

/// <summary>Exports the annotation as mzTab-M, for repositories such as MetaboLights.</summary>
internal static class MzTabExport
{
    // The file repeats every intensity, which for a large cohort is hundreds of megabytes that few want.
    public const int UsualMostIntensities = 5_000_000;

    /// <param name="wanted">Null to decide by the size of the table.</param>
    public static void AddTo(AnnotationOutput result, bool? wanted, Cohort cohort, ModelKind model, string version, InputLog inputs)
    {
        var features = result.Features;
        if (wanted ?? features.Table.Intensities.Length <= UsualMostIntensities)
        {
            var sources = inputs.Sources.ToLookup(input => input.Role, input => input.Source);
            var metadata = new MzTabMetadata(
                version,
                Words.Lower(model),
                cohort.Request.Polarity,
                sources["features"].First(),
                [.. sources["database"]],
                Array.ConvertAll(cohort.Samples, sample =>
                    sample.Role.Kind == SampleKind.Sample ? sample.Role.Group : Words.Lower(sample.Role.Kind)
                )
            );
            var writer = new MzTabWriter(metadata, features, result.Study, result.Annotation, result.Tables);
            result.Files.Add((MzTabWriter.FileName, writer.Write));
        }
        else if (wanted is null)
        {
            result.Summary.Add(("mzTab-M", "not written for a table this large; add --mztab on --overwrite"));
        }
    }
}
