using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>How far an anchor lies from its formula's m/z.</summary>
/// <param name="LogMz">The knots of the bias and of its variance.</param>
/// <param name="SpreadPpm">Of an anchor around the bias.</param>
internal sealed record MassEvidence(Grid LogMz, double[] BiasPpm, double[] BiasVariance, double[] SpreadPpm) : IDescribed
{
    public static MassEvidence Start(Study study, Grid intensity)
    {
        var mz = study.Peaks.Mz;
        var step = Tuning.Start.LogMzStep;
        var logMz = new Grid(Math.Log(mz.Min()), step, (int)(Math.Log(mz.Max() / mz.Min()) / step) + 2);
        return new MassEvidence(
            logMz,
            logMz.Flat(0),
            logMz.Flat(0),
            intensity.Flat(study.Instrument.WindowPpm / Tuning.Start.WindowInAnchorSpreads)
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

    public double ResidualPpm(in AnchorSample anchor) => anchor.ErrorPpm - anchor.LogMz.Read(BiasPpm);

    /// <summary>Further instances repeat their first one's error, so only first instances count as calibrants.</summary>
    public MassEvidence Fit(MassEvidence prior, AnchorSample[] anchors, Instrument instrument)
    {
        var calibrants = Array.FindAll(anchors, anchor => anchor.First >= Tuning.Learning.MinCalibrant);
        var (bias, variance) = BiasFit.Fit(LogMz, calibrants.Select(Point), instrument.WindowPpm);
        var residuals = Array.ConvertAll(calibrants, anchor => new Residual(
            anchor.Level,
            anchor.ErrorPpm - anchor.LogMz.Read(bias),
            anchor.First
        ));
        return new MassEvidence(
            LogMz,
            bias,
            variance,
            CurveFit.Spread(residuals, SpreadPpm, prior.SpreadPpm, Tuning.Learning.MinAnchorSpreadPpm)
        );

        CalibrationPoint Point(AnchorSample anchor)
        {
            var weight = anchor.First * StudentT.FitWeight(ResidualPpm(anchor), ScalePpm(anchor.LogMz, anchor.Level));
            return new CalibrationPoint(anchor.LogMz, anchor.ErrorPpm, weight / Math.Pow(anchor.Level.Read(SpreadPpm), 2));
        }
    }

    public void Describe(LearnedValues values, Study study)
    {
        values.Column("by_mz", "mz", LogMz.Tabulate(Math.Exp));
        values.Column("by_mz", "bias_ppm", BiasPpm);
        values.Column("by_mz", "bias_sd_ppm", BiasVariance.Select(Math.Sqrt));
        values.ByIntensity("mass_spread_ppm", SpreadPpm);
    }
}
