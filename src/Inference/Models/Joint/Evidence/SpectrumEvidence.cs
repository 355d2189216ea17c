using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// The fragments of an ion are parts of it. A spectrum may also hold those of other ions that were isolated with it, or only noise.
/// </summary>
/// <param name="Shares">For each class of intensity, the share of the spectra that has each purity.</param>
internal sealed record SpectrumEvidence(double[][] Shares) : IDescribed
{
    public static SpectrumEvidence Start() => new(Arrays.Filled(Tuning.Spectra.IntensityClasses, Tuning.Spectra.StartShares));

    public static SpectrumEvidence Fit(SpectrumEvidence prior, Statistics seen)
    {
        if (seen.Spectra is not { Purities: var counts })
            return prior;
        var worth = Tuning.Spectra.PriorSpectra;
        return new([
            .. prior.Shares.Zip(counts, (shares, own) =>
                shares.Zip(own, (share, count) => (count + (worth * share)) / (own.Sum() + worth)).ToArray()
            ),
        ]);
    }

    /// <param name="fits">For each purity.</param>
    public double Ratio(int intensityClass, double[] fits)
    {
        var ratio = 0.0;
        for (var purity = 0; purity < fits.Length; purity++)
            ratio += Shares[intensityClass][purity] * fits[purity];
        return ratio;
    }

    /// <summary>
    /// Against an unknown compound, which has some formula too, and now and then one that explains the spectrum as well as the best.
    /// </summary>
    public static double Factor(double ratio, double bestRatio) =>
        ratio / (1 + (Tuning.Spectra.LookAlikeShare * (Math.Max(ratio, bestRatio) - 1)));

    public void Describe(LearnedValues values, Study study)
    {
        const string Table = "spectrum_purities";
        if (study.Spectra is null)
            return;
        values.Column(Table, "purity", Tuning.Spectra.Purities);
        values.Column(
            Table,
            "shares_from_weak_to_strong",
            Tuning.Spectra.Purities.Select((_, i) => (JsonNode)new JsonArray([.. Shares.Select(own => LearnedValues.Rounded(own[i]))]))
        );
    }
}
