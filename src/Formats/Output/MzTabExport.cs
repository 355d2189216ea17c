using Ionweave.Chemistry;
using Ionweave.Formats.Features;

namespace Ionweave.Formats.Output;

/// <summary>Exports the annotation as mzTab-M, for repositories such as MetaboLights. They take a file for each polarity.</summary>
internal static class MzTabExport
{
    // The file repeats every intensity, which for a large cohort is hundreds of megabytes that few want.
    public const int UsualMostIntensities = 5_000_000;

    public static readonly string[] FileNames = [MzTabWriter.FileName, .. Enum.GetValues<Polarity>().Select(NameOf)];

    /// <param name="wanted">Null to decide by the size of the table.</param>
    /// <param name="modes">In the order of the result's rows.</param>
    public static void AddTo(AnnotationOutput result, bool? wanted, (MzTabMetadata Metadata, FeatureFile Features)[] modes)
    {
        if (!(wanted ?? modes.Max(mode => mode.Features.Table.Intensities.Length) <= UsualMostIntensities))
        {
            if (wanted is null)
                result.Summary.Add(("mzTab-M", "not written for a table this large; add --mztab on --overwrite"));
            return;
        }

        var firstRow = 0;
        foreach (var (metadata, features) in modes)
        {
            var name = modes.Length == 1 ? MzTabWriter.FileName : NameOf(metadata.Polarity);
            result.Files.Add((name, new MzTabWriter(metadata, result, features, firstRow).Write));
            if (
                !Enumerable.Range(firstRow, features.Table.Count).Any(row => result.Annotation.Peaks[result.Tables.PeakOfRow(row)].IsCalled)
            )
            {
                var file = modes.Length == 1 ? "the file" : name;
                result.Summary.Add(("mzTab-M", $"nothing is annotated, so {file} lacks the evidence that repositories ask for"));
            }

            firstRow += features.Table.Count;
        }
    }

    private static string NameOf(Polarity polarity) => $"results-{Words.Lower(polarity)}.mztab";
}
