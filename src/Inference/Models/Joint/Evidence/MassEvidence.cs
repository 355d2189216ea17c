using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>How far an anchor lies from its formula's m/z.</summary>
/// <param name="LogMz">The knots of the bias and of its variance.</param>
/// <param name="SpreadPpm">Of an anchor around the bias.</param>
/// <param name="DriftPpm">What the bias gains over <paramref name="Seconds"/>, and likewise over intensity, as a TOF's does.</param>
internal sealed record MassEvidence(
    Grid LogMz,
    double[] BiasPpm,
    double[] BiasVariance,
    double[] SpreadPpm,
    Grid Seconds,
    double[] DriftPpm,
    double[] IntensityBiasPpm
) : IDescribed
{
    public static MassEvidence Start(Study study, Grid intensity)
    {
        var mz = study.Peaks.Mz;
        var step = Tuning.Start.LogMzStep;
        var logMz = new Grid(Math.Log(mz.Min()), step, (int)(Math.Log(mz.Max() / mz.Min()) / step) + 2);
        var first = study.Peaks.RtSeconds.Min();
        var seconds = new Grid(
            first,
            Math.Max(1, study.Peaks.RtSeconds.Max() - first) / (Tuning.Start.DriftKnots - 1),
            Tuning.Start.DriftKnots
        );
        return new MassEvidence(
            logMz,
            logMz.Flat(0),
            logMz.Flat(0),
            intensity.Flat(study.Instrument.WindowPpm / Tuning.Start.WindowInAnchorSpreads),
            seconds,
            seconds.Flat(0),
            intensity.Flat(0)
        );
    }

    /// <summary>The density of an error, per ppm, once the bias is taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Density(double errorPpm, double scalePpm) => StudentT.Density(errorPpm, scalePpm);

    /// <summary>Doubt about the bias widens the law, so a range of m/z without calibrants is judged more loosely.</summary>
    public double ScalePpm(GridPoint logMz, GridPoint intensity)
    {
        var spread = intensity.Read(SpreadPpm);
        return Math.Sqrt((spread * spread) + logMz.Read(BiasVariance));
    }

    public static double Widen(double scalePpm, bool mayBeSaturated)
    {
        var laws = Tuning.Laws;
        return scalePpm
            * (1 + ((laws.Widening + (mayBeSaturated ? laws.SaturatedWidening : 0)) * scalePpm / (scalePpm + laws.HalfWideningPpm)));
    }

    public double BiasAt(GridPoint logMz, GridPoint time, GridPoint intensity) =>
        logMz.Read(BiasPpm) + time.Read(DriftPpm) + intensity.Read(IntensityBiasPpm);

    public double ResidualPpm(in AnchorSample anchor) => anchor.ErrorPpm - BiasAt(anchor.LogMz, anchor.Time, anchor.Level);

    /// <summary>Further instances repeat their first one's error, so only first instances count as calibrants.</summary>
    public MassEvidence Fit(MassEvidence prior, AnchorSample[] anchors, Instrument instrument)
    {
        var calibrants = Array.FindAll(anchors, anchor => anchor.First >= Tuning.Learning.MinCalibrant);
        var (bias, variance) = BiasFit.Fit(LogMz, calibrants.Select(Point), instrument.WindowPpm);
        var fitted = this with { BiasPpm = bias, BiasVariance = variance };
        fitted = fitted with { DriftPpm = fitted.FitPart(calibrants, DriftPpm, anchor => anchor.Time) };
        fitted = fitted with { IntensityBiasPpm = fitted.FitPart(calibrants, IntensityBiasPpm, anchor => anchor.Level) };
        var residuals = Array.ConvertAll(calibrants, anchor => new Residual(anchor.Level, fitted.ResidualPpm(anchor), anchor.First));
        return fitted with { SpreadPpm = CurveFit.Spread(residuals, SpreadPpm, prior.SpreadPpm, Tuning.Learning.MinAnchorSpreadPpm) };

        CalibrationPoint Point(AnchorSample anchor)
        {
            var weight = anchor.First * StudentT.FitWeight(ResidualPpm(anchor), ScalePpm(anchor.LogMz, anchor.Level));
            return new CalibrationPoint(
                anchor.LogMz,
                ResidualPpm(anchor) + anchor.LogMz.Read(BiasPpm),
                weight / Math.Pow(anchor.Level.Read(SpreadPpm), 2)
            );
        }
    }

    public void Describe(LearnedValues values, Study study)
    {
        values.Column("by_mz", "mz", LogMz.Tabulate(Math.Exp));
        values.Column("by_mz", "bias_ppm", BiasPpm.Select(bias => bias + (study.Calibration?.RemovedPpm ?? 0)));
        values.Column("by_mz", "bias_sd_ppm", BiasVariance.Select(Math.Sqrt));
        values.Column("by_time", "rt_seconds", Seconds.Tabulate(knot => knot));
        values.Column("by_time", "bias_ppm", DriftPpm);
        values.ByIntensity("bias_ppm", IntensityBiasPpm);
        values.ByIntensity("mass_spread_ppm", SpreadPpm);
    }

    /// <summary>A robust mean, at each knot, of what the other parts of the bias leave. Its prior and its mean are 0.</summary>
    private double[] FitPart(AnchorSample[] calibrants, double[] curve, Func<AnchorSample, GridPoint> place)
    {
        var sums = new double[curve.Length];
        var weights = new double[curve.Length];
        foreach (var anchor in calibrants)
        {
            var residual = ResidualPpm(anchor);
            var weight = anchor.First * StudentT.FitWeight(residual, ScalePpm(anchor.LogMz, anchor.Level));
            place(anchor).Add(sums, weight * (residual + place(anchor).Read(curve)));
            place(anchor).Add(weights, weight);
        }

        var fitted = CurveFit.Ratio(sums, weights, new double[curve.Length], Tuning.Learning.PriorBiases);
        var mean = fitted.Zip(weights, (ppm, weight) => ppm * weight).Sum() / (weights.Sum() + Tuning.Learning.PriorBiases);
        return Array.ConvertAll(fitted, ppm => ppm - mean);
    }
}
