using System.Runtime.InteropServices;

namespace Ionweave.Chemistry;

/// <summary>
/// Finds the parts of a neutral molecule that have a given mass, where the part and what is lost are both closed-shell molecules.
/// </summary>
internal sealed class FragmentFinder
{
    // Nothing is found in a molecule whose atoms other than C and H can be chosen in more ways than this.
    private const int MaxChoices = 5000;

    private static readonly Element Carbon = PeriodicTable.Find("C")!;
    private static readonly double HydrogenDefect = PeriodicTable.Hydrogen.MonoisotopicMass - 1;
    private static readonly double StepsPerDefect = 1 / HydrogenDefect;

    private readonly AtomCount[] others;
    private readonly int carbons;
    private readonly int hydrogens;
    private readonly int unsaturation;

    // Each choice of the other atoms, numbered in their mixed radix: its mass, and what it adds to twice the rings and double bonds.
    private readonly List<(double Mass, int Unsaturation)> choices;

    public FragmentFinder(Formula molecule)
    {
        carbons = molecule.Count(Carbon);
        hydrogens = molecule.Count(PeriodicTable.Hydrogen);
        others = Array.FindAll(molecule.Atoms.ToArray(), atom => atom.Element != Carbon && atom.Element != PeriodicTable.Hydrogen);
        var choiceCount = others.Aggregate(1.0, (ways, atom) => ways * (atom.Count + 1));
        choices = choiceCount > MaxChoices ? [] : new((int)choiceCount) { (0, 2) };
        foreach (var (element, count) in others)
        {
            var before = choices.Count;
            for (var i = 0; i < before * count; i++)
            {
                choices.Add(
                    (choices[i].Mass + element.MonoisotopicMass, choices[i].Unsaturation + (Plausibility.Valence(element) ?? 1) - 2)
                );
            }
        }

        unsaturation = choices.Count == 0 ? 0 : choices[^1].Unsaturation + (2 * carbons) - hydrogens;
        Count = Math.Max(1, choices.Count * (carbons + 1.0) * ((Math.Max(0, unsaturation) / 2) + 2) / 2);
    }

    /// <summary>About how many parts there are.</summary>
    public double Count { get; }

    /// <summary>The part nearest to the mass, or null if none is within the tolerance.</summary>
    public Formula? Nearest(double mass, double toleranceDa)
    {
        var best = (Error: toleranceDa, Choice: -1, Carbons: 0, Hydrogens: 0);
        var all = CollectionsMarshal.AsSpan(choices);
        var widestDefect = (hydrogens + 1) * HydrogenDefect;
        for (var choice = 0; choice < all.Length; choice++)
        {
            // Carbon has no mass defect, so what is left of the mass beyond a whole number tells the hydrogens.
            var rest = mass - all[choice].Mass;
            for (var nominal = Math.Floor(rest + toleranceDa); nominal >= 0 && rest - nominal < widestDefect; nominal--)
            {
                var steps = Math.Round((rest - nominal) * StepsPerDefect);
                var error = Math.Abs(rest - nominal - (steps * HydrogenDefect));
                var twelfths = (nominal - steps) * (1.0 / 12);

                // One test for both, which few pass: either alone is a branch that the processor cannot foresee.
                if (!(error < best.Error & Math.Abs(twelfths - Math.Round(twelfths)) < 0.01))
                    continue;
                var h = (int)steps;
                var c = (int)Math.Round(twelfths);
                if (h < 0 || h > hydrogens || c < 0 || c > carbons)
                    continue;
                var own = choices[choice].Unsaturation + (2 * c) - h;
                if (
                    own >= 0
                    && own <= unsaturation + 2
                    && (unsaturation - own) % 2 == 0
                    && CanLeave(choices[^1].Mass - choices[choice].Mass, carbons - c, hydrogens - h, unsaturation + 2 - own)
                )
                {
                    best = (error, choice, c, h);
                }
            }
        }

        return best.Choice < 0 ? null : Compose(best.Choice, best.Carbons, best.Hydrogens);
    }

    /// <summary>
    /// No lone atom, carbene or bare carbon skeleton leaves an ion, and a small hydrocarbon is rather the step between homologues. The few
    /// usual losses without hydrogen are weighed apart.
    /// </summary>
    private static bool CanLeave(double otherMass, int c, int h, int unsaturation) =>
        h > 0 && 2 * h >= c && unsaturation <= (2 * c) + 2 - (otherMass > 0 ? 0 : 2) && (otherMass > 0 || c > 4);

    private Formula Compose(int choice, int c, int h)
    {
        AtomCount[] counts = [.. others, new(Carbon, c), new(PeriodicTable.Hydrogen, h)];
        for (var i = 0; i < others.Length; i++)
        {
            counts[i] = others[i] with { Count = choice % (others[i].Count + 1) };
            choice /= others[i].Count + 1;
        }

        return Formula.Of(counts);
    }
}
