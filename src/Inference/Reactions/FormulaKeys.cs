using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>Mass and hash are both linear in the atoms, so those of a product are sums, and no product is built.</summary>
internal readonly record struct FormulaKey(double Mass, ulong Hash)
{
    /// <summary>By place in Hill order.</summary>
    public static ulong[] ElementHashes { get; } =
    [.. Enumerable.Range(0, PeriodicTable.Count).Select(rank => (ulong)(new RandomStream(rank).NextDouble() * ulong.MaxValue))];

    public static FormulaKey Of(Formula formula)
    {
        var hash = 0UL;
        foreach (var (element, count) in formula.Atoms)
            hash += (ulong)count * ElementHashes[element.HillRank];
        return new FormulaKey(formula.MonoisotopicMass, hash);
    }
}

/// <summary>Finds what a change makes of a database's formulas. The first to ask in a process builds it for the others.</summary>
internal sealed class FormulaKeys
{
    // Far above the rounding of a sum of masses.
    private const double SlackDa = 1e-8;

    private static readonly ConditionalWeakTable<FormulaTable, Lazy<FormulaKeys>> Known = [];

    private readonly Ascending byMass;
    private readonly double[] masses;
    private readonly FormulaTable formulas;

    // Only counting needs those of all formulas.
    private readonly Lazy<ulong[]> allHashes;

    private FormulaKeys(FormulaTable formulas)
    {
        masses = formulas.Masses;
        byMass = new Ascending(masses);
        this.formulas = formulas;
        allHashes = new(() => Arrays.InParallel(formulas.Count, HashOf));
    }

    /// <param name="formulas">By ascending mass.</param>
    public static FormulaKeys Of(FormulaTable formulas) => Known.GetValue(formulas, _ => new(() => new FormulaKeys(formulas))).Value;

    /// <summary>Those that the database has, ascending.</summary>
    public int[] ProductsOf(int formula, FormulaKey[] changes)
    {
        var own = new FormulaKey(masses[formula], HashOf(formula));
        var products = new List<int>(changes.Length);
        foreach (var change in changes)
        {
            if (ProductOf(own, change) is >= 0 and var product)
                products.Add(product);
        }

        products.Sort();
        return [.. products];
    }

    /// <summary>The products ascend with the formulas, so one pass finds them all.</summary>
    public int CountProducts(int first, int end, FormulaKey change)
    {
        var hashes = allHashes.Value;
        var count = 0;
        var other = byMass.FirstFrom(masses[first] + change.Mass - SlackDa);
        var formula = first;
        while (formula < end && other < masses.Length)
        {
            var gap = masses[other] - masses[formula] - change.Mass;
            var isProduct = hashes[other] == hashes[formula] + change.Hash;
            if ((Math.Abs(gap) <= SlackDa) & !isProduct)
                isProduct = ProductOf(new FormulaKey(masses[formula], hashes[formula]), change) >= 0;

            // No branch could predict these.
            var isBehind = gap < -SlackDa ? 1 : 0;
            count += isProduct ? 1 : 0;
            other += isBehind;
            formula += 1 - isBehind;
        }

        return count;
    }

    /// <summary>-1 if the database lacks it.</summary>
    private int ProductOf(FormulaKey formula, FormulaKey change)
    {
        var mass = formula.Mass + change.Mass;
        for (var other = byMass.FirstFrom(mass - SlackDa); other < masses.Length && masses[other] <= mass + SlackDa; other++)
        {
            if (HashOf(other) == formula.Hash + change.Hash)
                return other;
        }

        return -1;
    }

    private ulong HashOf(int formula) => formulas.SumOverAtoms(formula, FormulaKey.ElementHashes);
}
