using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Cli.Jobs;

/// <summary>What every job that annotates asks of its feature table.</summary>
internal static class FeatureChecks
{
    public static void RequireColumns(string path, FeatureFile features, ModelKind model)
    {
        if (model is not (ModelKind.Joint or ModelKind.MetAssign))
            return;
        if (features.Times == GivenTimes.None)
        {
            throw new InputException(
                $"{path} has no retention-time column, which the {Options.Lower(model)} model needs. "
                    + "Name their column \"rt\", or use --model network for direct infusion."
            );
        }

        if (!features.Table.HasIntensities)
        {
            throw new InputException(
                $"{path} has no column of intensities above 0, which the {Options.Lower(model)} model needs. "
                    + "Add one named \"intensity\", or use --model mass."
            );
        }
    }

    public static void WarnOfOddPeaks(string path, Peaks peaks, Polarity polarity, Terminal terminal)
    {
        var check = PolarityCheck.Of(peaks, DatabaseReader.CommonFormulas, polarity);
        if (check.LooksOpposite)
        {
            terminal.Warn(
                $"{path} looks like {Options.Lower((Polarity)(-(int)polarity))} mode: "
                    + $"{check.Opposite} common metabolites match in that polarity, "
                    + $"and {check.Stated} as {Options.Lower(polarity)}. Check --polarity."
            );
        }

        // Real intensities span orders of magnitude, and their logarithms do not.
        if (peaks.SampleCount > 0 && peaks.Count >= 100 && peaks.LogIntensity[0] - peaks.LogIntensity[peaks.Count / 2] < Math.Log(4))
        {
            terminal.Warn(
                $"{path}: the intensities barely differ, as if log-transformed or scaled. "
                    + "Isotope ratios need heights or areas as they were measured."
            );
        }
    }
}
