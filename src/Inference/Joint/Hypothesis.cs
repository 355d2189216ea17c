using Ionweave.Chemistry;

namespace Ionweave.Inference.Joint;

/// <summary>A peak that could fill one of an envelope's isotopologue slots. The weight is relative to the slot staying empty.</summary>
internal readonly record struct IsotopeOption(int Peak, int Slot, IsotopeLabel Label, double MzShift, double Weight, bool IsRare);

/// <summary>One ion on its main peak, with the peaks that could be its isotopologues. The weight has those slots empty.</summary>
/// <param name="Ion">-1 for an unknown compound's lone ion, which could be any.</param>
internal readonly record struct Envelope(
    int Peak,
    int Ion,
    IsotopeLabel Label,
    double TheoreticalMz,
    double Weight,
    IsotopeOption[] Isotopes
)
{
    /// <summary>At least the log of the weight summed over all fillings.</summary>
    public double LogCeiling()
    {
        var total = Math.Log(Weight);
        foreach (var option in Isotopes)
            total += Math.Log(1 + option.Weight);
        return total;
    }
}

/// <summary>An instance that could exist: a formula, or -1 for an unknown compound, on its most intense envelope.</summary>
/// <param name="Satellites">The weaker envelopes that it could hold; those of one ion are adjacent, and compete.</param>
internal sealed record Hypothesis(int Formula, Envelope Anchor, Envelope[] Satellites)
{
    /// <inheritdoc cref="Envelope.LogCeiling"/>
    public double LogCeiling { get; } = Ceiling(Anchor, Satellites);

    /// <summary>Replaces the list's content with every peak that could join the anchor, and its weight if it did.</summary>
    public void ListOptions(List<(int Peak, double Weight)> options)
    {
        options.Clear();
        foreach (var isotope in Anchor.Isotopes)
            options.Add((isotope.Peak, isotope.Weight));
        foreach (var satellite in Satellites)
        {
            options.Add((satellite.Peak, satellite.Weight));
            foreach (var isotope in satellite.Isotopes)
                options.Add((isotope.Peak, isotope.Weight));
        }
    }

    private static double Ceiling(Envelope anchor, Envelope[] satellites)
    {
        var total = anchor.LogCeiling();
        foreach (var satellite in satellites)
        {
            var filled = satellite.LogCeiling();
            total += filled > 30 ? filled : Math.Log(1 + Math.Exp(filled));
        }

        return total;
    }
}
