using Ionweave.Chemistry;

namespace Ionweave.Inference.Mrm.Panels;

/// <summary>A structure that may be in the sample.</summary>
/// <param name="Prior">Relative to the others of its precursor.</param>
/// <param name="RtSeconds">When it is expected to elute, the likeliest time first; empty if that is unknown.</param>
internal sealed record Target(string Id, string Name, string Smiles, Formula Formula, double NeutralMass, double Prior, double[] RtSeconds)
{
    public double PrecursorMz(Polarity polarity) => Protocol.PrecursorMz(NeutralMass, polarity);
}

/// <summary>The candidates whose ions fall into one bin of 0.1 m/z, which a quadrupole cannot tell apart.</summary>
/// <param name="Bin">In tenths of m/z.</param>
internal sealed record Precursor(Polarity Polarity, int Bin, Target[] Targets)
{
    /// <summary>Choosing a panel takes 32 kB for each candidate.</summary>
    public const int MaxTargets = 10_000;

    public double BinMz => Bin / 10.0;

    /// <summary>Of the likeliest candidate. The bin at x.5 holds two nominal masses, so its own would be wrong for half of it.</summary>
    public int NominalMass => Protocol.Nominal(Targets.MaxBy(target => target.Prior)!.PrecursorMz(Polarity));

    /// <summary>In order of mass.</summary>
    public static Precursor[] Group(IEnumerable<Target> targets, Polarity polarity) =>
        [
            .. targets
                .GroupBy(target => Protocol.BinOf(target.PrecursorMz(polarity)))
                .OrderBy(bin => bin.Key)
                .Select(bin => new Precursor(polarity, bin.Key, [.. bin])),
        ];

    public double[] Priors()
    {
        var total = Targets.Sum(target => target.Prior);
        return Array.ConvertAll(Targets, target => target.Prior / total);
    }
}

/// <param name="Formula">The likeliest formula of the product ion, or an empty string.</param>
/// <param name="Probability">That it shows, averaged over the candidates.</param>
/// <param name="EntropyBits">The expected uncertainty about the structure once this and the earlier transitions are measured.</param>
internal sealed record Transition(Product Product, double ProductMz, string Formula, double Probability, double EntropyBits);

/// <param name="Probabilities">By candidate, then by transition.</param>
/// <param name="CommonProbabilities">By candidate, then by the library's common product.</param>
internal sealed record Panel(Transition[] Transitions, float[][] Probabilities, float[][] CommonProbabilities);

internal sealed record DesignedPrecursor(Precursor Precursor, Panel Panel);
