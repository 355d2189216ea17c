using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>Mass and hash are both linear in the atoms, so those of a product are sums, and no product is built.</summary>
internal readonly record struct FormulaKey(double Mass, ulong Hash)
{
    public static FormulaKey Of(Formula formula)
    {
        var hash = 0UL;
        foreach (var (element, count) in formula.Atoms)
            hash += (ulong)count * (ulong)(new RandomStream(element.HillRank).NextDouble() * ulong.MaxValue);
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
    private readonly ulong[] hashes;

    private FormulaKeys(FormulaTable formulas)
    {
        masses = formulas.Masses;
        byMass = new Ascending(masses);
        hashes = Arrays.InParallel(formulas.Count, f => FormulaKey.Of(formulas[f]).Hash);
    }

    /// <param name="formulas">By ascending mass.</param>
    public static FormulaKeys Of(FormulaTable formulas) => Known.GetValue(formulas, _ => new(() => new FormulaKeys(formulas))).Value;

    /// <summary>-1 if the database lacks it.</summary>
    public int ProductOf(int formula, FormulaKey change)
    {
        var mass = masses[formula] + change.Mass;
        for (var other = byMass.FirstFrom(mass - SlackDa); other < masses.Length && masses[other] <= mass + SlackDa; other++)
        {
            if (hashes[other] == hashes[formula] + change.Hash)
                return other;
        }

        return -1;
    }

    /// <summary>The products ascend with the formulas, so one pass finds them all.</summary>
    public int CountProducts(int first, int end, FormulaKey change)
    {
        var count = 0;
        var other = byMass.FirstFrom(masses[first] + change.Mass - SlackDa);
        var formula = first;
        while (formula < end && other < masses.Length)
        {
            var gap = masses[other] - masses[formula] - change.Mass;
            var isProduct = hashes[other] == hashes[formula] + change.Hash;
            if ((Math.Abs(gap) <= SlackDa) & !isProduct)
                isProduct = ProductOf(formula, change) >= 0;

            // No branch could predict these.
            var isBehind = gap < -SlackDa ? 1 : 0;
            count += isProduct ? 1 : 0;
            other += isBehind;
            formula += 1 - isBehind;
        }

        return count;
    }
}
