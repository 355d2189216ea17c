using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ionweave.Chemistry;

/// <summary>One isotopic composition of a molecule. Its abundance is relative to the most abundant composition.</summary>
internal readonly record struct Isotopologue(double Mass, double RelativeAbundance, IsotopeLabel Label);

/// <summary>Fine isotope structure: the product of one multinomial distribution per element.</summary>
internal static class IsotopePattern
{
    /// <summary>Compositions rarer than this, relative to the most abundant, are never listed.</summary>
    public const double Floor = 1e-5;

    private const int MaxKeptCount = 1024;

    // By Hill rank and count. Threads that race to fill an entry compute the same one.
    private static readonly Isotopologue[]?[]?[] Variants = new Isotopologue[]?[]?[1 << 9];

    /// <summary>
    /// Replaces the list's content with every composition of at least that abundance, the most abundant first and the rest in no order.
    /// </summary>
    public static void Fill(Formula formula, double minRelativeAbundance, List<Isotopologue> pattern) =>
        Fill(new IonAtoms(formula, 1, Formula.Empty), minRelativeAbundance, pattern);

    /// <summary>Likewise for the atoms of a molecule's ion.</summary>
    public static void Fill(Formula neutral, Adduct adduct, double minRelativeAbundance, List<Isotopologue> pattern) =>
        Fill(new IonAtoms(neutral, adduct.Molecules, adduct.Change), minRelativeAbundance, pattern);

    /// <summary>The mass of an ion's most abundant composition, which for Br2 or a large molecule is not the monoisotopic one.</summary>
    public static double MostAbundantMass(Formula neutral, Adduct adduct)
    {
        var mass = 0.0;
        var atoms = new IonAtoms(neutral, adduct.Molecules, adduct.Change);
        while (atoms.Next(out var atom))
            mass += VariantsOf(atom)[0].Mass;
        return mass;
    }

    /// <summary>
    /// Merges what an instrument cannot separate. Each composition, from the most abundant down, joins the first peak
    /// within <paramref name="peakWidth"/> Da of it, which keeps its label. Abundances end up relative to the first peak.
    /// </summary>
    public static void MergeUnresolved(List<Isotopologue> compositions, double peakWidth)
    {
        var pattern = CollectionsMarshal.AsSpan(compositions);
        SortByAbundance(pattern);
        var peaks = 0;
        for (var i = 0; i < pattern.Length; i++)
        {
            var next = pattern[i];
            var host = 0;
            while (host < peaks && Math.Abs(pattern[host].Mass - next.Mass) >= peakWidth)
                host++;
            if (host == peaks)
            {
                pattern[peaks++] = next;
                continue;
            }

            var total = pattern[host].RelativeAbundance + next.RelativeAbundance;
            var centroid = pattern[host].Mass + ((next.Mass - pattern[host].Mass) * next.RelativeAbundance / total);
            pattern[host] = new Isotopologue(centroid, total, pattern[host].Label);
        }

        CollectionsMarshal.SetCount(compositions, peaks);
        var top = pattern[0].RelativeAbundance;
        for (var i = 0; i < peaks; i++)
            pattern[i] = pattern[i] with { RelativeAbundance = pattern[i].RelativeAbundance / top };
    }

    private static void Fill(IonAtoms atoms, double minRelativeAbundance, List<Isotopologue> pattern)
    {
        pattern.Clear();
        pattern.Add(new Isotopologue(0, 1, IsotopeLabel.Monoisotopic));

        // Until the end, masses are distances from the most abundant composition, so an element with no other costs one addition.
        var topMass = 0.0;
        while (atoms.Next(out var atom))
        {
            var variants = VariantsOf(atom);
            var known = pattern.Count;
            topMass += variants[0].Mass;
            if (variants.Length > 1 && variants[1].RelativeAbundance >= minRelativeAbundance)
                AddVariants(variants, minRelativeAbundance, pattern);
            if (variants[0].Label.Low == 0)
                continue;
            foreach (ref var partial in CollectionsMarshal.AsSpan(pattern)[..known])
                partial = partial with { Label = partial.Label + variants[0].Label };
        }

        foreach (ref var composition in CollectionsMarshal.AsSpan(pattern))
            composition = composition with { Mass = composition.Mass + topMass };
    }

    private static void AddVariants(Isotopologue[] variants, double minRelativeAbundance, List<Isotopologue> pattern)
    {
        for (int i = 0, known = pattern.Count; i < known; i++)
        {
            var (shift, abundance, label) = pattern[i];
            for (var v = 1; v < variants.Length && abundance * variants[v].RelativeAbundance >= minRelativeAbundance; v++)
            {
                ref readonly var variant = ref variants[v];
                pattern.Add(
                    new Isotopologue(
                        shift + (variant.Mass - variants[0].Mass),
                        abundance * variant.RelativeAbundance,
                        label.Low == 0 ? variant.Label : label + variant.Label
                    )
                );
            }
        }
    }

    // Insertion sort: stable, and patterns are short.
    private static void SortByAbundance(Span<Isotopologue> pattern)
    {
        for (var i = 1; i < pattern.Length; i++)
        {
            for (var j = i; j > 0 && pattern[j].RelativeAbundance > pattern[j - 1].RelativeAbundance; j--)
                (pattern[j], pattern[j - 1]) = (pattern[j - 1], pattern[j]);
        }
    }

    private static Isotopologue Join(in Isotopologue a, in Isotopologue b) =>
        new(a.Mass + b.Mass, a.RelativeAbundance * b.RelativeAbundance, a.Label + b.Label);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Isotopologue[] VariantsOf(AtomCount atom) =>
        (uint)atom.Count < MaxKeptCount
            ? (Variants[atom.Element.HillRank] ??= new Isotopologue[]?[MaxKeptCount])[atom.Count] ??= Enumerate(atom)
            : Enumerate(atom);

    /// <summary>
    /// The multinomial of one element, most abundant first, drawn as a chain of binomials so that each step can be pruned.
    /// </summary>
    private static Isotopologue[] Enumerate(AtomCount atom)
    {
        // The mode of a multinomial is above this for any molecule that a mass spectrometer measures.
        const double NegligibleProbability = Floor * 1e-4;
        var isotopes = atom.Element.Isotopes;
        var variants = new List<Isotopologue>();
        Distribute(1, atom.Count, isotopes.Sum(isotope => isotope.Abundance), new Isotopologue(0, 1, IsotopeLabel.Monoisotopic));
        var top = variants.Max(variant => variant.RelativeAbundance);
        return
        [
            .. variants
                .Where(variant => variant.RelativeAbundance >= top * Floor)
                .OrderByDescending(variant => variant.RelativeAbundance)
                .Select(variant => variant with { RelativeAbundance = variant.RelativeAbundance / top }),
        ];

        void Distribute(int index, int atomsLeft, double abundanceLeft, Isotopologue partial)
        {
            if (index == isotopes.Length)
            {
                variants.Add(partial with { Mass = partial.Mass + (atomsLeft * isotopes[0].Mass) });
                return;
            }

            var (massNumber, mass, abundance) = isotopes[index];
            var share = abundance / abundanceLeft;
            var logBinomial = atomsLeft * Math.Log(1 - share);
            for (var count = 0; count <= atomsLeft; count++)
            {
                var probability = Math.Exp(logBinomial);
                if (partial.RelativeAbundance * probability >= NegligibleProbability)
                {
                    var label = IsotopeLabel.Of(massNumber, atom.Element.BaseSymbol, count);
                    Distribute(
                        index + 1,
                        atomsLeft - count,
                        abundanceLeft - abundance,
                        Join(partial, new Isotopologue(count * mass, probability, label))
                    );
                }

                logBinomial += Math.Log((atomsLeft - count) / (count + 1.0) * share / (1 - share));
            }
        }
    }

    /// <summary>The atoms of some molecules and a change, in Hill order, without building their formula.</summary>
    private ref struct IonAtoms(Formula neutral, int molecules, Formula change)
    {
        private ReadOnlySpan<AtomCount> own = neutral.Atoms;
        private ReadOnlySpan<AtomCount> added = change.Atoms;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Next(out AtomCount atom)
        {
            while (own.Length + added.Length > 0)
            {
                var element =
                    added.IsEmpty || (!own.IsEmpty && own[0].Element.HillRank <= added[0].Element.HillRank)
                        ? own[0].Element
                        : added[0].Element;
                atom = new AtomCount(element, (molecules * Take(ref own, element)) + Take(ref added, element));
                if (atom.Count != 0)
                    return true;
            }

            atom = default;
            return false;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static int Take(ref ReadOnlySpan<AtomCount> atoms, Element element)
        {
            if (atoms.IsEmpty || atoms[0].Element != element)
                return 0;
            var count = atoms[0].Count;
            atoms = atoms[1..];
            return count;
        }
    }
}
