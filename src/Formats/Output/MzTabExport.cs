namespace Ionweave.Formats.Output;

/// <summary>Exports the annotation as mzTab-M, for repositories such as MetaboLights.</summary>
internal static class MzTabExport
{
    // The file repeats every intensity, which for a large cohort is hundreds of megabytes that few want.
    public const int UsualMostIntensities = 5_000_000;

    /// <param name="wanted">Null to decide by the size of the table.</param>
    public static void AddTo(AnnotationOutput result, bool? wanted, MzTabMetadata metadata)
    {
        var features = result.Features;
        if (wanted ?? features.Table.Intensities.Length <= UsualMostIntensities)
        {
            result.Files.Add((MzTabWriter.FileName, new MzTabWriter(metadata, result).Write));
            if (!Array.Exists(result.Annotation.Peaks, peak => peak.IsCalled))
                result.Summary.Add(("mzTab-M", "nothing is annotated, so the file lacks the evidence that repositories ask for"));
        }
        else if (wanted is null)
        {
            result.Summary.Add(("mzTab-M", "not written for a table this large; add --mztab on --overwrite"));
        }
    }
}
