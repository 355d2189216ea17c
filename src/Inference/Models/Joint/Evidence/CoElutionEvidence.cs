using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>How far a peak's apex lies from that of the peak that it hangs from. It counts with the isotopes or the adducts.</summary>
/// <param name="SpreadSeconds">For each <see cref="LinkKind"/>, over the peak's intensity.</param>
internal sealed record CoElutionEvidence(double[][] SpreadSeconds) : IDescribed
{
    public static CoElutionEvidence Start(Study study, Grid intensity) =>
        new([
            intensity.Flat(study.Instrument.TimeSpreadSeconds),
            intensity.Flat(Tuning.Start.SatelliteTimeFactor * study.Instrument.TimeSpreadSeconds),
        ]);

    /// <summary>Per second.</summary>
    public double Density(LinkKind kind, GridPoint level, double secondsApart) =>
        StudentT.Density(secondsApart, level.Read(SpreadSeconds[(int)kind]));

    public CoElutionEvidence Fit(CoElutionEvidence prior, Statistics seen, Grid intensity, Instrument instrument) =>
        new(
            Array.ConvertAll(Enum.GetValues<LinkKind>(), kind =>
                CurveFit.Spread(
                    [.. seen.LinksOf(kind).Select(link => link.Residual(intensity, link.SecondsApart))],
                    SpreadSeconds[(int)kind],
                    prior.SpreadSeconds[(int)kind],
                    instrument.MinTimeSpreadSeconds
                )
            )
        );

    public void Describe(LearnedValues values, Study study)
    {
        values.ByIntensity("isotope_spread_seconds", SpreadSeconds[(int)LinkKind.Isotopologue]);
        values.ByIntensity("adduct_spread_seconds", SpreadSeconds[(int)LinkKind.Satellite]);
    }
}
