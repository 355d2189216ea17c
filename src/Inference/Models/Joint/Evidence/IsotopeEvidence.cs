using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>Isotopologues that instruments and peak pickers treat alike: by abundance where they are clear of stronger ones.</summary>
internal enum IsotopeClass
{
    Major,
    Minor,
    Trace,

    /// <summary>Barely resolved from a stronger one, as 15N and 2H often are from 13C.</summary>
    Shoulder,
}

/// <summary>
/// Whether the isotopologues of one <see cref="IsotopeClass"/> are seen, where, and how strong, as curves over their expected log
/// intensity. Ratios are natural logarithms of observed over expected.
/// </summary>
internal sealed record IsotopeEvidence(double[] Detection, double[] RatioBias, double[] RatioSpread, double[] SpacingSpreadPpm) : IDescribed
{
    public static IsotopeEvidence[] Start(Study study, IntensityScale scale) =>
        Array.ConvertAll(Tuning.Start.Isotopes, start => new IsotopeEvidence(
            scale.Grid.Tabulate(level =>
                start.Detected
                * Math.Clamp(study.Instrument.IsotopeShare / TableTuning.Values.FullIsotopeShare, Tuning.Start.MinKeptIsotopes, 1)
                * scale.Rising(level)
            ),
            scale.Grid.Flat(0),
            scale.Grid.Tabulate(level =>
                start.RatioSpread + (Tuning.Start.WeakRatioSpread * (1 - scale.Rising(level, Tuning.Start.RatioLag)))
            ),
            scale.Grid.Flat(study.Instrument.SpacingPpm)
        ));

    /// <summary>The probability that a slot stays empty.</summary>
    public double Missing(Grid intensity, double mainLogIntensity, in IsotopeSlot slot)
    {
        var expected = mainLogIntensity + slot.LogRatio;
        if (!slot.IsGeneric)
            return 1 - Detected(expected);

        // Three-point Gauss-Hermite rule over the unknown's ratio.
        var step = Math.Sqrt(3) * slot.RatioDoubt;
        return 1 - (slot.Share * (Detected(expected - step) + (4 * Detected(expected)) + Detected(expected + step)) / 6);

        double Detected(double level) => intensity.Locate(level).Read(Detection);
    }

    /// <summary>The density of a peak in a slot, per ppm and unit of log intensity.</summary>
    public double Density(in IsotopeSlot slot, GridPoint expected, GridPoint observed, double errorPpm, double doubtPpm, double logRatio)
    {
        // An unknown's ratio is too vague to say how strong the peak should be, so the peak itself is the better guide.
        var level = slot.IsGeneric ? observed : expected;
        return slot.Share
            * level.Read(Detection)
            * StudentT.Density(errorPpm, Hypot(observed.Read(SpacingSpreadPpm), doubtPpm))
            * StudentT.Density(logRatio - slot.LogRatio - level.Read(RatioBias), Hypot(expected.Read(RatioSpread), slot.RatioDoubt));

        static double Hypot(double a, double b) => Math.Sqrt((a * a) + (b * b));
    }

    public IsotopeEvidence Fit(IsotopeEvidence prior, Statistics seen, IsotopeClass own, Grid intensity)
    {
        var tuning = Tuning.Learning;
        var (hits, trials) = seen.Detections[(int)own];
        var links = Array.FindAll(seen.IsotopeLinks, one => one.Class == own);
        var spacings = Array.ConvertAll(links, one => one.Link.Residual(intensity, one.SpacingErrorPpm));
        var ratios = Array.ConvertAll(Array.FindAll(links, one => !float.IsNaN(one.LogRatioError)), one => new Residual(
            intensity.Locate(one.ExpectedLogIntensity),
            one.LogRatioError,
            one.Link.Probability
        ));
        var bias = CurveFit.Centre(ratios, RatioBias, RatioSpread);
        var centred = Array.ConvertAll(ratios, ratio => ratio with { Value = ratio.Value - ratio.Level.Read(bias) });
        return new IsotopeEvidence(
            Array.ConvertAll(CurveFit.Ratio(hits, trials, prior.Detection, tuning.PriorIsotopeTrials), share =>
                Math.Min(share, tuning.MaxDetection)
            ),
            bias,
            CurveFit.Spread(centred, RatioSpread, prior.RatioSpread, tuning.MinRatioSpread),
            CurveFit.Spread(spacings, SpacingSpreadPpm, prior.SpacingSpreadPpm, tuning.MinLinkSpreadPpm)
        );
    }

    public void Describe(LearnedValues values, Study study)
    {
        values.ByIntensity("spacing_spread_ppm", SpacingSpreadPpm);
        values.ByIntensity("isotope_detection", Detection);
        values.ByIntensity("log_ratio_bias", RatioBias);
        values.ByIntensity("log_ratio_spread", RatioSpread);
    }
}
