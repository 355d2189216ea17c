using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Spectra;

/// <summary>
/// Finds the parts of an ion that have a fragment's m/z. Unlike those of <see cref="FragmentFinder"/>, they are ions, and may be radicals.
/// </summary>
internal sealed class SubFormulas
{
    private const int MaxChoices = 20_000;

    // Radicals are the rarer fragments, so one must be nearer by this share of the tolerance to be preferred.
    private const double RadicalHandicap = 0.5;

    private static readonly Element Carbon = PeriodicTable.Find("C")!;
    private static readonly double HydrogenDefect = PeriodicTable.Hydrogen.MonoisotopicMass - 1;

    private readonly AtomCount[] others;
    private readonly int carbons;
    private readonly int hydrogens;
    private readonly int leastUnsaturation;
    private readonly double electronShift;

    // Each choice of the atoms other than C and H, numbered in their mixed radix. Unsaturation is twice the rings and double bonds.
    private readonly (double Mass, int Unsaturation, int Atoms)[] choices = [];

    /// <param name="ion">Its atoms, adduct included.</param>
    public SubFormulas(Formula ion, Polarity polarity)
    {
        carbons = ion.Count(Carbon);
        hydrogens = ion.Count(PeriodicTable.Hydrogen);
        electronShift = (int)polarity * Element.ElectronMass;
        others = Array.FindAll(ion.Atoms.ToArray(), atom => atom.Element != Carbon && atom.Element != PeriodicTable.Hydrogen);
        var count = others.Aggregate(1.0, (ways, atom) => ways * (atom.Count + 1));
        if (count > MaxChoices || ion.HasNegativeCount)
            return;
        choices = new (double, int, int)[(int)count];
        choices[0] = (0, 2, 0);
        var filled = 1;
        foreach (var (element, atoms) in others)
        {
            var step = (Plausibility.Valence(element) ?? 1) - 2;
            for (var i = 0; i < filled * atoms; i++)
                choices[filled + i] = (choices[i].Mass + element.MonoisotopicMass, choices[i].Unsaturation + step, choices[i].Atoms + 1);
            filled *= atoms + 1;
        }

        // A saturated molecule with a proton has -1, and a salt cluster less.
        leastUnsaturation = Math.Min(-1, choices[^1].Unsaturation + (2 * carbons) - hydrogens);
    }

    /// <summary>False for an ion of too many kinds of atom, in which nothing is found.</summary>
    public bool IsSearchable => choices.Length > 0;

    /// <summary>
    /// For each peak of the spectrum, the atoms of the singly charged part of this ion that explains it, or null if none does.
    /// </summary>
    /// <param name="tolerancePpm">The study's <see cref="PeakSpectra.TolerancePpm"/>.</param>
    public static Formula?[] Explain(FragmentSpectrum spectrum, Formula neutral, Adduct adduct, double tolerancePpm)
    {
        var parts = new SubFormulas(adduct.IonFormula(neutral), adduct.Polarity);
        return Array.ConvertAll(spectrum.Mz, mz => parts.Nearest(mz, PeakSpectra.DaOf(tolerancePpm, mz)));
    }

    public bool Has(double mz, double toleranceDa) => Search(mz, toleranceDa, takesFirst: true).Choice >= 0;

    public Formula? Nearest(double mz, double toleranceDa)
    {
        var (choice, c, h) = Search(mz, toleranceDa, takesFirst: false);
        if (choice < 0)
            return null;
        AtomCount[] counts = [.. others, new(Carbon, c), new(PeriodicTable.Hydrogen, h)];
        for (var i = 0; i < others.Length; i++)
        {
            counts[i] = others[i] with { Count = choice % (others[i].Count + 1) };
            choice /= others[i].Count + 1;
        }

        return Formula.Of(counts);
    }

    private (int Choice, int Carbons, int Hydrogens) Search(double mz, double toleranceDa, bool takesFirst)
    {
        var best = (-1, 0, 0);
        var leastCost = double.MaxValue;
        var mostDefect = (hydrogens * HydrogenDefect) + toleranceDa;
        for (var choice = 0; choice < choices.Length; choice++)
        {
            var rest = mz + electronShift - choices[choice].Mass;
            for (var nominal = (int)(rest + toleranceDa + 1) - 1; nominal >= 0 && rest - nominal <= mostDefect; nominal--)
            {
                // Carbon weighs exactly 12, so the nominal mass tells the hydrogens but for their dozens, and the defect tells those.
                var odd = nominal % 12;
                var h = odd + (12 * (int)Math.Round((rest - nominal - (odd * HydrogenDefect)) * (1 / (12 * HydrogenDefect))));
                var error = Math.Abs(rest - nominal - (h * HydrogenDefect));
                var c = (nominal - h) / 12;
                if (error > toleranceDa || !IsPlausible(choice, c, h))
                    continue;
                if (takesFirst)
                    return (choice, c, h);
                var cost = error + ((choices[choice].Unsaturation - h) % 2 == 0 ? RadicalHandicap * toleranceDa : 0);
                if (cost < leastCost)
                {
                    leastCost = cost;
                    best = (choice, c, h);
                }
            }
        }

        return best;
    }

    /// <summary>Neither the part nor what is lost has more hydrogen than it can bind, or is a bare skeleton of carbon.</summary>
    private bool IsPlausible(int choice, int c, int h)
    {
        var (_, unsaturation, atoms) = choices[choice];
        var lostCarbons = carbons - c;
        var lostHydrogens = hydrogens - h;
        var lostAtoms = choices[^1].Atoms - atoms;
        return Math.Min(c, h) >= 0
            && Math.Min(lostCarbons, lostHydrogens) >= 0
            && unsaturation + (2 * c) - h >= leastUnsaturation
            && lostHydrogens <= (2 * lostCarbons) + (3 * lostAtoms) + 2
            && c <= (2 * (h + atoms)) + 2
            && lostCarbons <= 2 * (lostHydrogens + lostAtoms);
    }
}
