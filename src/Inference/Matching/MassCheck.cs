using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Matching;

/// <summary>How many common metabolites a list of numbers shows if they are neutral masses, and how many if they are m/z.</summary>
internal readonly record struct MassCheck(int AsNeutral, int AsIons)
{
    // An ion's formula has the other parity of hydrogens than a molecule's, so a wide window adds only chance matches, to both counts.
    private const double TolerancePpm = 10;

    /// <summary>Whether one count is ahead by a standard deviation of chance.</summary>
    public bool Leans => Lead > 1;

    public bool IsClear => Lead >= 2.5;

    private double Lead => Math.Abs(AsNeutral - AsIons) / Math.Sqrt(Math.Max(1, AsNeutral + AsIons));

    public static MassCheck Of(double[] values, IEnumerable<Formula> commonMetabolites, Polarity polarity)
    {
        var index = new MzIndex(values);
        var masses = commonMetabolites.Select(formula => formula.MonoisotopicMass).Distinct().ToArray();
        var proton = (int)polarity * Adduct.ProtonMass;
        return new MassCheck(masses.Count(IsSeen), masses.Count(mass => IsSeen(mass + proton)));

        bool IsSeen(double mass) =>
            index.Near(mass, TolerancePpm).ToArray().Any(near => Math.Abs(MzIndex.ErrorPpm(values[near], mass)) <= TolerancePpm);
    }
}
