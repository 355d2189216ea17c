using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Decoys;

/// <summary>
/// Decoys across a range of mass. It visits every composition within its bounds, so it knows when there are no more.
/// Those are tens of millions, so it walks bare counts, and builds a formula only for the few that can still win.
/// </summary>
internal sealed class RangeDecoys
{
    public const double UsualMinMass = 50;
    public const double UsualMaxMass = 1200;

    private const int MaxCarbon = 100;
    private const int MaxNitrogen = 10;
    private const int MaxOxygen = 30;
    private const int MaxPhosphorus = 3;
    private const int MaxSulfur = 3;
    private const int MaxUnsaturation = 30;
    private const int AtomKinds = 7;

    private const int SampleStride = 17;
    private const int MinSampled = 50;
    private const int Steps = 64;

    private static readonly Element[] Elements = [.. "C H N O P S".Split(' ').Select(symbol => PeriodicTable.Find(symbol)!)];

    private static readonly AtomCount[] Halogens =
    [
        .. new (string Symbol, int Count)[]
        {
            ("F", 0),
            ("Cl", 1),
            ("F", 1),
            ("Br", 1),
            ("Cl", 2),
            ("F", 2),
            ("Br", 2),
            ("Cl", 3),
            ("F", 3),
        }.Select(halogen => new AtomCount(PeriodicTable.Find(halogen.Symbol)!, halogen.Count)),
    ];

    private readonly (double Min, double Max) masses;
    private readonly IReadOnlySet<Formula> excluded;
    private readonly HashSet<long> excludedMasses;
    private readonly double[][] unsaturationWeights;
    private readonly RandomStream random;
    private readonly Counts[] heteroatoms =
    [
        .. from halogen in Enumerable.Range(0, Halogens.Length)
        from phosphorus in Enumerable.Range(0, MaxPhosphorus + 1)
        from sulfur in Enumerable.Range(0, MaxSulfur + 1)
        from nitrogen in Enumerable.Range(0, MaxNitrogen + 1)
        from oxygen in Enumerable.Range(0, MaxOxygen + 1)
        select new Counts(0, 0, (byte)nitrogen, (byte)oxygen, (byte)phosphorus, (byte)sulfur, (byte)halogen),
    ];

    // For each set of heteroatoms, the compositions before its own. Each composition has one random number.
    private readonly int[] firstDraws;

    private RangeDecoys(double minMass, double maxMass, IReadOnlySet<Formula> excluded, long seed)
    {
        masses = (minMass, maxMass);
        this.excluded = excluded;
        random = new RandomStream(seed);
        firstDraws = [0, .. heteroatoms.Select(CountCompositions)];
        Arrays.Accumulate(firstDraws);
        excludedMasses =
        [
            .. excluded.SelectMany(formula => new[] { MassKey(formula.MonoisotopicMass - 1e-9), MassKey(formula.MonoisotopicMass + 1e-9) }),
        ];
        unsaturationWeights =
        [
            .. Enumerable
                .Range(0, MaxCarbon + 1)
                .Select(carbon =>
                    Enumerable.Range(0, MaxUnsaturation + 1).Select(unsaturation => Realism.OfUnsaturation(carbon, unsaturation)).ToArray()
                ),
        ];
    }

    /// <summary>Fewer than asked for if no more exist.</summary>
    public static Formula[] Draw(int count, double minMass, double maxMass, IReadOnlySet<Formula> excluded, long seed)
    {
        var draw = new RangeDecoys(minMass, maxMass, excluded, seed);

        // A sample says by when a little more than enough will have come, and only those are kept and sorted.
        var deadline = 0.0;
        Entry[] entries = [];
        for (var margin = 1.1; entries.Length < count && double.IsFinite(deadline); margin *= 2)
        {
            deadline = draw.DeadlineInSample((int)(margin * (MinSampled + (count / SampleStride))));
            entries = Arrays.Join(Cores.Map(Steps, step => draw.EntriesOf(step, deadline)), found => found);
        }

        var order = Arrays.SortOrder(Array.ConvertAll(entries, entry => entry.Wait));
        return Arrays.InParallel(Math.Min(count, order.Length), i =>
            Formula.Of(AtomsOf(entries[order[i]].Counts, new AtomCount[AtomKinds]))
        );
    }

    private static long MassKey(double mass) => (long)(mass * 1e6);

    /// <summary>With no ring or double bond.</summary>
    private static int MostHydrogen(Counts rest, int carbon) =>
        (2 * carbon) + 2 + rest.Nitrogen + rest.Phosphorus - Halogens[rest.Halogen].Count;

    private static int CountUnsaturations(Counts rest, int carbon) =>
        Math.Clamp((MostHydrogen(rest, carbon) + 1) / 2, 0, MaxUnsaturation + 1);

    private static double MassOf(Counts counts) =>
        AtomsOf(counts, new AtomCount[AtomKinds]).Sum(atom => atom.Count * atom.Element.MonoisotopicMass);

    private static AtomCount[] AtomsOf(Counts counts, AtomCount[] atoms)
    {
        ReadOnlySpan<int> usual = [counts.Carbon, counts.Hydrogen, counts.Nitrogen, counts.Oxygen, counts.Phosphorus, counts.Sulfur];
        for (var i = 0; i < usual.Length; i++)
            atoms[i] = new AtomCount(Elements[i], usual[i]);
        atoms[^1] = Halogens[counts.Halogen];
        return atoms;
    }

    private bool Fits(double restMass, int carbon) =>
        carbon <= MaxCarbon && restMass + (carbon * Elements[0].MonoisotopicMass) < masses.Max;

    private int CountCompositions(Counts rest)
    {
        var restMass = MassOf(rest);
        var count = 0;
        for (var carbon = 1; Fits(restMass, carbon); carbon++)
            count += CountUnsaturations(rest, carbon);
        return count;
    }

    /// <summary>Infinite if the sample has too few.</summary>
    private double DeadlineInSample(int count)
    {
        var lottery = new Lottery<Counts>(count);
        for (var set = 0; set < heteroatoms.Length; set++)
            EnterSkeletons(set, SampleStride, lottery.Deadline, lottery.Enter);
        return lottery.Deadline;
    }

    private Entry[] EntriesOf(int step, double deadline)
    {
        var entries = new List<Entry>();
        for (var set = step; set < heteroatoms.Length; set += Steps)
            EnterSkeletons(set, 1, deadline, (counts, wait) => entries.Add(new Entry(counts, wait)));
        return [.. entries];
    }

    /// <summary>Enters the compositions of one set of heteroatoms that come before the deadline.</summary>
    /// <param name="stride">Only one in so many counts of carbon is looked at.</param>
    private void EnterSkeletons(int set, int stride, double deadline, Action<Counts, double> enter)
    {
        var rest = heteroatoms[set];
        var restMass = MassOf(rest);
        var atoms = new AtomCount[AtomKinds];
        var draws = firstDraws[set];
        for (var carbon = 1; Fits(restMass, carbon); carbon++)
        {
            var own = random.After(draws);
            var unsaturations = CountUnsaturations(rest, carbon);
            draws += unsaturations;
            if ((set + carbon) % stride != 0)
                continue;
            var bareMass = restMass + (carbon * Elements[0].MonoisotopicMass);
            var atomsWeight = Realism.OfAtoms(
                carbon,
                rest.Nitrogen,
                rest.Oxygen,
                rest.Phosphorus,
                rest.Sulfur,
                Halogens[rest.Halogen].Count
            );
            var weights = unsaturationWeights[carbon];
            for (int unsaturation = 0, hydrogen = MostHydrogen(rest, carbon); unsaturation < unsaturations; unsaturation++, hydrogen -= 2)
            {
                // A waiting time is never below uniform / weight, which spares nearly every logarithm.
                var uniform = own.NextDouble();
                var weight = atomsWeight * weights[unsaturation];
                var mass = bareMass + (hydrogen * Elements[1].MonoisotopicMass);
                if (uniform >= weight * deadline || mass < masses.Min || mass > masses.Max)
                    continue;
                var counts = rest with { Carbon = (byte)carbon, Hydrogen = (byte)hydrogen };
                if (
                    Lottery.Wait(uniform, weight) is var wait
                    && wait < deadline
                    && Plausibility.Accepts(AtomsOf(counts, atoms), RatioRange.Extended)
                    && !(excludedMasses.Contains(MassKey(mass)) && excluded.Contains(Formula.Of(atoms)))
                )
                {
                    enter(counts, wait);
                }
            }
        }
    }

    private readonly record struct Entry(Counts Counts, double Wait);

    /// <param name="Halogen">An index into <see cref="Halogens"/>.</param>
    private readonly record struct Counts(
        byte Carbon,
        byte Hydrogen,
        byte Nitrogen,
        byte Oxygen,
        byte Phosphorus,
        byte Sulfur,
        byte Halogen
    );
}
