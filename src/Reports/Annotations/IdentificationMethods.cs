using Ionweave.Formats;
using Ionweave.Formats.SpectralLibraries;
using Ionweave.Inference.Spectra.Library;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The sentences of the methods paragraph on library matching and levels of confidence.</summary>
internal static class IdentificationMethods
{
    public static string Text(ReportData data, RunFacts run)
    {
        var instances = data.Annotation.Instances;
        var libraries = run.Sources.Where(input => input.Role == ReferenceFiles.Role).Select(input => Path.GetFileName(input.Source.Path));
        var counts = instances.CountBy(instance => instance.ConfidenceLevel).OrderBy(level => level.Key);
        string?[] sentences =
        [
            Array.Exists(instances, instance => instance.Match is not null)
                ? $"MS/MS spectra were compared with the references of the same formula and ion in {string.Join(" and ", libraries)} "
                    + $"by entropy similarity ({Citation.Li.InText})."
                : null,
            instances.Length > 0
                ? $"Of {Words.Count(instances.Length, "instance")}, each a formula at one time, "
                    + $"{string.Join(", ", counts.Select(level => $"{level.Value:N0} reached level {level.Key}"))} "
                    + $"on the scale of {Citation.Schymanski.InText}."
                : null,
            (Array.Exists(instances, instance => instance.ConfidenceLevel == ConfidenceLevels.Confirmed) ? "Beyond level 1, the" : "The")
                + $" annotations are putative, and not identifications in the sense of {Citation.Sumner.InText}.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }
}
