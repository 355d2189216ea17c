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
    private readonly Lottery<Counts> lottery;
    private readonly double[][] unsaturationWeights;
    private readonly AtomCount[] atoms = new AtomCount[Elements.Length + 1];
    private RandomStream random;

    private RangeDecoys(int count, double minMass, double maxMass, IReadOnlySet<Formula> excluded, long seed)
    {
        masses = (minMass, maxMass);
        this.excluded = excluded;
        lottery = new Lottery<Counts>(count);
        random = new RandomStream(seed);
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
        var draw = new RangeDecoys(count, minMass, maxMass, excluded, seed);
        var heteroatoms =
            from halogen in Enumerable.Range(0, Halogens.Length)
            from phosphorus in Enumerable.Range(0, MaxPhosphorus + 1)
            from sulfur in Enumerable.Range(0, MaxSulfur + 1)
            from nitrogen in Enumerable.Range(0, MaxNitrogen + 1)
            from oxygen in Enumerable.Range(0, MaxOxygen + 1)
            select new Counts(0, 0, (byte)nitrogen, (byte)oxygen, (byte)phosphorus, (byte)sulfur, (byte)halogen);
        foreach (var counts in heteroatoms)
            draw.EnterSkeletons(counts);
        return Array.ConvertAll(draw.lottery.Winners(), counts => Formula.Of(draw.AtomsOf(counts)));
    }

    private static long MassKey(double mass) => (long)(mass * 1e6);

    private void EnterSkeletons(Counts rest)
    {
        var (_, _, nitrogen, oxygen, phosphorus, sulfur, _) = rest;
        var halogens = Halogens[rest.Halogen].Count;
        var restMass = AtomsOf(rest).Sum(atom => atom.Count * atom.Element.MonoisotopicMass);
        for (
            var carbon = 1;
            carbon <= MaxCarbon && restMass + (carbon * Elements[0].MonoisotopicMass) is var bareMass && bareMass < masses.Max;
            carbon++
        )
        {
            var atomsWeight = Realism.OfAtoms(carbon, nitrogen, oxygen, phosphorus, sulfur, halogens);
            var weights = unsaturationWeights[carbon];
            for (
                int unsaturation = 0, hydrogen = (2 * carbon) + 2 + nitrogen + phosphorus - halogens;
                unsaturation <= MaxUnsaturation && hydrogen > 0;
                unsaturation++, hydrogen -= 2
            )
            {
                // A waiting time is never below uniform / weight, which spares nearly every logarithm.
                var uniform = random.NextDouble();
                var weight = atomsWeight * weights[unsaturation];
                var mass = bareMass + (hydrogen * Elements[1].MonoisotopicMass);
                if (uniform >= weight * lottery.Deadline || mass < masses.Min || mass > masses.Max)
                    continue;
                var counts = rest with { Carbon = (byte)carbon, Hydrogen = (byte)hydrogen };
                if (
                    Plausibility.Accepts(AtomsOf(counts), RatioRange.Extended)
                    && !(excludedMasses.Contains(MassKey(mass)) && excluded.Contains(Formula.Of(atoms)))
                )
                {
                    lottery.Enter(counts, Lottery.Wait(uniform, weight));
                }
            }
        }
    }

    private AtomCount[] AtomsOf(Counts counts)
    {
        ReadOnlySpan<int> usual = [counts.Carbon, counts.Hydrogen, counts.Nitrogen, counts.Oxygen, counts.Phosphorus, counts.Sulfur];
        for (var i = 0; i < usual.Length; i++)
            atoms[i] = new AtomCount(Elements[i], usual[i]);
        atoms[^1] = Halogens[counts.Halogen];
        return atoms;
    }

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
