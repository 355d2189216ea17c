using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Decoys;

/// <summary>Decoys that mass alone cannot tell from given compounds, shared out among those as evenly as there are any.</summary>
internal static class NearDecoys
{
    /// <summary>As in the MetAssign paper.</summary>
    public const double UsualPpm = 3;

    // Few light compounds have a rival without the rarer elements, but those make the search fifty times as long.
    private const int MaxWideSearches = 1000;

    private static readonly Lazy<FormulaEnumerator> Common = Enumerator("");
    private static readonly Lazy<FormulaEnumerator> Wide = Enumerator("F0-3 Cl0-2 Br0-1 Si0-1");

    /// <summary>Fewer than asked for if no more exist.</summary>
    public static Formula[] Enumerate(int count, Formula[] targets, double ppm, IReadOnlySet<Formula> excluded, long seed)
    {
        if (
            targets.Length > MaxWideSearches
            && Draw(count, targets, mass => Common.Value.Near(mass, ppm), Realism.Of, excluded, seed) is var common
            && common.Length == count
        )
        {
            return common;
        }
        return Draw(count, targets, mass => Wide.Value.Near(mass, ppm), Realism.Of, excluded, seed);
    }

    public static Formula[] From(Formula[] pool, int count, Formula[] targets, double ppm, IReadOnlySet<Formula> excluded, long seed)
    {
        var sorted = pool.OrderBy(formula => formula.MonoisotopicMass).ToArray();
        var masses = Array.ConvertAll(sorted, formula => formula.MonoisotopicMass);
        return Draw(
            count,
            targets,
            mass => sorted[masses.LowerBound(mass * (1 - (ppm * 1e-6)))..masses.LowerBound(mass * (1 + (ppm * 1e-6)))],
            _ => 1,
            excluded,
            seed
        );
    }

    /// <summary>The formulas of C, H, N, O, P and S near one mass, in the order that they are drawn.</summary>
    public static Formula[] Rivals(double mass, int count, double ppm, IReadOnlySet<Formula> excluded, long seed) =>
        Best(Common.Value.Near(mass, ppm), count, Realism.Of, excluded, seed);

    private static Lazy<FormulaEnumerator> Enumerator(string rarer) =>
        new(() => new FormulaEnumerator(ElementBounds.Parse($"C1-100 H1-200 N0-10 O0-25 P0-3 S0-3 {rarer}")));

    /// <summary>Each target's first decoy, then each one's second, and so on.</summary>
    private static Formula[] Draw(
        int count,
        Formula[] targets,
        Func<double, IEnumerable<Formula>> near,
        Func<Formula, double> weight,
        IReadOnlySet<Formula> excluded,
        long seed
    )
    {
        var masses = targets
            .Distinct()
            .OrderBy(target => Lottery.Wait(target, seed, 1))
            .Select(target => target.MonoisotopicMass)
            .ToArray();

        // The queues are cut short to bound memory, and made longer only if their ends are reached.
        for (var depth = 1 + (8L * count / masses.Length); ; depth *= 8)
        {
            var limit = (int)Math.Min(depth, count);
            var queues = masses.AsParallel().AsOrdered().Select(mass => Best(near(mass), limit, weight, excluded, seed)).ToArray();
            var deepest = queues.Max(queue => queue.Length);
            Formula[] drawn =
            [
                .. Enumerable
                    .Range(0, deepest)
                    .SelectMany(turn => queues.Where(queue => turn < queue.Length).Select(queue => queue[turn]))
                    .Distinct()
                    .Take(count),
            ];
            if (drawn.Length == count || deepest < limit)
                return drawn;
        }
    }

    private static Formula[] Best(
        IEnumerable<Formula> formulas,
        int count,
        Func<Formula, double> weight,
        IReadOnlySet<Formula> excluded,
        long seed
    ) =>
        [
            .. formulas
                .Where(formula => !excluded.Contains(formula))
                .OrderBy(formula => Lottery.Wait(formula, seed, weight(formula)))
                .Take(count),
        ];
}
