using Ionweave.Inference.Data;

namespace Ionweave.Formats.Features;

/// <summary>Warns of intensities that are not heights or areas as they were measured.</summary>
internal static class IntensityChecks
{
    // Real intensities span orders of magnitude, and their logarithms do not.
    private const double LeastSpan = 4;
    private const int TellingFeatures = 100;

    // A short list may be of one size by chance, so it must also end where logarithms to base 2 do.
    private const int FewestFeatures = 10;
    private const double LargestLogarithm = 40;

    public static void WarnOfNegatives(InputFile file, int count)
    {
        if (count > 0)
        {
            file.Warnings.Add(
                $"{file.Path}: {count:N0} negative intensities count as not detected. Intensities must not be log-transformed or centred."
            );
        }
    }

    /// <summary>
    /// Goes by each feature's highest value, since gaps would spread the means of logarithms as widely as real intensities.
    /// </summary>
    public static void WarnOfLogarithms(InputFile file, FeatureTable table)
    {
        var highest = new List<float>();
        for (var row = 0; row < table.Count; row++)
        {
            var most = 0f;
            foreach (var intensity in table.IntensitiesOf(row))
                most = intensity > most ? intensity : most;
            if (most > 0)
                highest.Add(most);
        }

        if (highest.Count < FewestFeatures)
            return;

        // Whether the median is that far below the top.
        var top = highest.Max();
        if (highest.Count(most => top >= LeastSpan * most) > highest.Count / 2)
            return;
        if (highest.Count >= TellingFeatures || top <= LargestLogarithm)
        {
            file.Warnings.Add(
                $"{file.Path}: the intensities barely differ, as if log-transformed or scaled. "
                    + "Isotope ratios need heights or areas as they were measured, not logarithms."
            );
        }
    }
}
