using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.MetAssign;

namespace Ionweave.Formats.Features;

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
                $"{path} has no retention-time column, which the {Words.Lower(model)} model needs. "
                    + "Name their column \"rt\", or use --model network for direct infusion."
            );
        }

        if (!features.Table.HasIntensities)
        {
            throw new InputException(
                $"{path} has no column of intensities above 0, which the {Words.Lower(model)} model needs. "
                    + "Add one named \"intensity\", or use --model mass."
            );
        }
    }

    public static void WarnOfOddPeaks(string path, Peaks peaks, Polarity polarity, INotices notices)
    {
        var check = PolarityCheck.Of(peaks, DatabaseReader.CommonFormulas, polarity);
        if (check.LooksOpposite)
        {
            notices.Warn(
                $"{path} looks like {Words.Lower((Polarity)(-(int)polarity))} mode: "
                    + $"{check.Opposite} common metabolites match in that polarity, "
                    + $"and {check.Stated} as {Words.Lower(polarity)}. Check --polarity."
            );
        }
    }

    public static void RequireNoCrowd(string path, Study study, AnnotationSettings settings)
    {
        if (settings.Model == ModelKind.MetAssign && Crowd.PastTheLimit(study, settings.WindowPpm, settings.MetAssign) is { } crowd)
        {
            throw new InputException(
                $"{path} has {crowd.Count:N0} features near m/z {crowd.Mz:0.0000} with no gap in time, and the limit of metassign is "
                    + $"{Crowd.Limit:N0}. They would take about {crowd.RelativeCost:0.#} times as long as that many. "
                    + "Remove background and repeated features, or use --model joint."
            );
        }
    }

    /// <summary>Refuses a job that cannot fit in memory, before its work starts.</summary>
    public static void RequireMemory(string path, Study study, AnnotationSettings settings, double limitGigabytes)
    {
        var (bytes, matches) = MemoryNeed.Of(study, settings);
        if (bytes / 1e9 <= limitGigabytes)
            return;
        throw new InputException(
            $"{path}: this job needs about {bytes / 1e9:0.0#} GB of memory, and {limitGigabytes:0.0#} GB are available. "
                + $"It has {study.Peaks.Count:N0} features in {study.Peaks.SampleCount:N0} samples, "
                + $"and about {matches:N0} matches among {study.Candidates.Count:N0} formulas. "
                + "Narrow --ppm, use fewer formulas, adducts or chains, or take a larger machine; a higher --max-memory lets it try."
                + (settings.Model == ModelKind.MetAssign ? " Or use --model joint, which needs less." : "")
        );
    }
}
