using Ionweave.Chemistry;
using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>A peak that could fill one of an envelope's isotopologue slots. The weight is relative to the slot staying empty.</summary>
internal readonly record struct IsotopeOption(int Peak, int Slot, IsotopeLabel Label, double MzShift, Factors Factors, bool IsRare)
{
    public double Weight { get; } = Factors.Product();
}

/// <summary>One ion on its main peak, with the peaks that could be its isotopologues. The weight has those slots empty.</summary>
/// <param name="Ion">-1 for an unknown compound's lone ion, which could be any.</param>
/// <param name="Fillings">What the slots multiply the weight by, summed over all ways to fill them.</param>
internal readonly record struct Envelope(
    int Peak,
    int Ion,
    IsotopeLabel Label,
    double TheoreticalMz,
    Factors Factors,
    IsotopeOption[] Isotopes,
    double Fillings
)
{
    public double Weight => Factors.Product();

    public double Total => Weight * Fillings;
}

/// <summary>A weaker envelope that an instance could hold.</summary>
/// <param name="Gain">Its total weight over what its peaks are worth alone, since they keep their isotopologues either way.</param>
internal readonly record struct Satellite(Envelope Envelope, double Gain);

/// <summary>An instance that could exist: a formula, or -1 for an unknown compound, on its most intense envelope.</summary>
/// <param name="Satellites">Those of one ion are adjacent, and compete.</param>
internal sealed record Hypothesis(int Formula, Envelope Anchor, Satellite[] Satellites, Origin Origin = default)
{
    /// <summary>The log odds against the anchor being background, if no other instance wanted its peaks.</summary>
    public double LogOdds { get; } = LogOddsOf(Anchor, Satellites);

    /// <summary>At least the log of what its slots multiply its weight by.</summary>
    public double LogFillings()
    {
        var total = Math.Log(Anchor.Fillings);
        foreach (var satellite in Satellites)
            total += Math.Log(1 + satellite.Envelope.Total);
        return total;
    }

    /// <summary>Replaces the list's content with every peak that could join the anchor, and its weight if it did.</summary>
    public void ListOptions(List<(int Peak, double Weight)> options)
    {
        options.Clear();
        foreach (var isotope in Anchor.Isotopes)
            options.Add((isotope.Peak, isotope.Weight));
        foreach (var (envelope, _) in Satellites)
        {
            options.Add((envelope.Peak, envelope.Weight));
            foreach (var isotope in envelope.Isotopes)
                options.Add((isotope.Peak, isotope.Weight));
        }
    }

    /// <summary>Likewise, but with each satellite as one option, at its gain.</summary>
    public void ListGains(List<(int Peak, double Weight)> gains)
    {
        gains.Clear();
        foreach (var isotope in Anchor.Isotopes)
            gains.Add((isotope.Peak, isotope.Weight));
        foreach (var (envelope, gain) in Satellites)
            gains.Add((envelope.Peak, gain));
    }

    private static double LogOddsOf(in Envelope anchor, Satellite[] satellites)
    {
        var total = Math.Log(anchor.Total);
        foreach (var satellite in satellites)
            total += Math.Log(1 + satellite.Gain);
        return total;
    }
}
