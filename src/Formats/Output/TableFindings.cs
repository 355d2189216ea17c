using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Output;

/// <summary>Says what the joint model found out about a table, and where that limits its results.</summary>
internal static class TableFindings
{
    // With fewer compounds than this, the errors and rates stay near their priors.
    private const int FewCompounds = 5;

    // The q-values were optimistic in the measurements where a typical call's mass is this uncertain, or so many peaks co-elute with it.
    private const double VagueMassDa = 0.0006;
    private const double CrowdedPeaks = 60;

    public static void Tell(Study study, AnnotationSettings settings, INotices notices)
    {
        if (settings.Model != ModelKind.Joint)
            return;
        var instrument = study.Instrument;
        var offset = study.Calibration switch
        {
            null => "",
            { IsFound: false } => "No mass offset could be told. ",
            { OffsetPpm: var ppm, RemovedPpm: 0 } => $"The masses are within {Math.Max(0.1, Math.Abs(ppm)):0.0} ppm of known ones. ",
            { OffsetPpm: var ppm } => $"The masses are {Math.Abs(ppm):0.0} ppm too {(ppm < 0 ? "low" : "high")}, which is taken out. ",
        };
        var isotopes = instrument.HasIsotopologues
            ? $"Resolving power {(settings.Resolution > 0 ? "" : "about ")}{Math.Round(instrument.Resolution / 1000) * 1000:N0} at m/z 200."
            : $"The table holds {(instrument.IsotopeShare < 0.05 ? "no" : "few")} isotopologues, "
                + "so they were probably removed; their absence will not count against a formula.";
        notices.Say(
            $"{offset}Searching within {instrument.WindowPpm:0.#} ppm for {Words.Count(study.Ions.Length, "kind")} of ion. {isotopes}"
        );
    }

    /// <param name="isChecked">Whether decoys are to check the q-values anyway.</param>
    public static void WarnOfLimits(Study study, JointOutcome outcome, bool isChecked, INotices notices)
    {
        var intensity = outcome.Learned.Intensity;
        var mass = outcome.Learned.Mass;
        var peaks = study.Peaks;
        var window = study.Instrument.WindowPpm;
        var reachPpm = Math.Abs(mass.BiasPpm[mass.BiasPpm.Length / 2]) + (2.5 * Spread(peaks.Count / 10));
        if (reachPpm > window)
        {
            notices.Warn(
                $"Mass errors reach about {reachPpm:0.#} ppm, beyond the search window of {window} ppm. "
                    + "Raise --ppm, or true matches will be missed."
            );
        }

        var likely = outcome.Annotation.Compounds.Count(compound => compound.Probability > 0.5);
        if (likely < Math.Min(FewCompounds, study.Candidates.Count))
            notices.Warn($"Little could be learned, with {Words.Count(likely, "formula")} likelier than not. {WhyLittle(study)}");

        int[] anchors = [.. outcome.Annotation.Compounds.Where(compound => compound.QValue <= 0.05).Select(compound => compound.Anchor)];
        var errorDa = anchors.Select(peak => Spread(peak) * peaks.Mz[peak] * 1e-6).MedianOfKnown();
        var crowd =
            anchors.Select(peak => study.Background.SharePerSecond[peak]).MedianOfKnown()
            * peaks.Count
            * 2
            * study.Instrument.TimeSpreadSeconds;
        var reason =
            errorDa > VagueMassDa
                ? $"masses are known to only about {errorDa * 1000:0.0} mDa, within which formulas that the database lacks fit too"
            : crowd > CrowdedPeaks ? $"about {crowd:N0} features co-elute with a typical compound"
            : null;
        if (reason is not null && !isChecked && anchors.Length >= FewCompounds)
            notices.Warn($"The q-values are likely to be optimistic, since {reason}. --check-fdr formulas measures by how much.");

        double Spread(int peak) => intensity.Locate(peaks.LogIntensity[peak]).Read(mass.SpreadPpm);
    }

    private static string WhyLittle(Study study) =>
        study.Peaks.Count < 100 ? $"The table has only {Words.Count(study.Peaks.Count, "feature")}; give the whole run if you can."
        : study.Calibration is null
            ? "The masses may be off by more than --ppm; leave that out to have the offset found. Or check --polarity and --db."
        : study.Calibration.IsFound ? "The masses fit known compounds, so the database may not suit this sample."
        : "The strongest features fit known masses no better than chance, at any offset up to 30 ppm. "
            + "Check --polarity, the m/z column and --db.";
}
