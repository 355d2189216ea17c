using Ionweave.Inference.Models.Joint.Sampling;

namespace Ionweave.Tests.Inference.Models.Joint.Sampling;

/// <summary>Random forests small enough to solve by trying every assignment of peaks, straight from the definition of a state.</summary>
internal static class SmallForests
{
    private const int Peaks = 6;
    private const int Formulas = 2;

    /// <param name="isLoose">Whether the last two peaks only ever hang from the two before, so that they can be collapsed.</param>
    public static Forest Random(int seed, double maxLogWeight = 4, bool isLoose = false)
    {
        var random = new Random(seed);
        var tangled = isLoose ? Peaks - 2 : Peaks;
        var nodes = new List<Node>();
        for (var anchor = 0; anchor < Peaks; anchor++)
        {
            for (var trees = random.Next(anchor < 2 ? 2 : 1, 4); trees > 0; trees--)
            {
                // Any peak may be a child, a stronger one too, as an isotopologue can be.
                var free = Enumerable.Range(0, tangled).Where(peak => peak != anchor && anchor < tangled).ToArray();
                random.Shuffle(free);
                Grow(anchor, -1, nodes.Count, 0, new Stack<int>(free.Take(random.Next(0, 5))));
            }
        }

        return new Forest(seed, Peaks, Formulas + nodes.Count, [.. nodes]);

        void Grow(int peak, int parent, int slot, int depth, Stack<int> free)
        {
            var self = nodes.Count;
            var weight = Math.Exp(((maxLogWeight + 2) * random.NextDouble()) - (parent < 0 ? maxLogWeight + 1 : 2));
            nodes.Add(
                new Node(
                    peak,
                    parent,
                    0,
                    slot,
                    Formulas + self,
                    parent < 0 && peak < tangled ? random.Next(-1, Formulas) : -1,
                    weight,
                    depth == 1 && random.Next(2) == 0
                )
            );
            var childSlot = -1;
            if (isLoose && peak is (Peaks - 4) or (Peaks - 3) && random.Next(4) > 0)
                Grow(peak + 2, self, childSlot = nodes.Count, 2, free);
            while (depth < 2 && (depth == 0 || random.Next(2) == 0) && free.TryPop(out var child))
                Grow(child, self, childSlot = childSlot < 0 || random.Next(3) > 0 ? nodes.Count : childSlot, depth + 1, free);
            nodes[self] = nodes[self] with { End = nodes.Count };
        }
    }

    /// <summary>A focus whose probabilities are arbitrary, since no posterior may depend on them.</summary>
    public static Focus Focus(Forest forest, params int[] slowPeaks)
    {
        var random = new Random(forest.Nodes.Length);
        return new Focus(
            slowPeaks,
            [.. slowPeaks.Union([1, 3]).Order()],
            [],
            [.. forest.Nodes.Select(_ => 0.4f * MathF.Pow(random.NextSingle(), 6))],
            IsWhole: false
        );
    }

    public static bool IsState(Node[] nodes, IReadOnlyCollection<int> state) =>
        state.All(node => nodes[node].Parent < 0 || state.Contains(nodes[node].Parent))
        && state.DistinctBy(node => nodes[node].Slot).Count() == state.Count
        && state.DistinctBy(node => nodes[node].Peak).Count() == state.Count;

    public static Marginals BruteForce(Forest forest)
    {
        var nodes = forest.Nodes;
        var marginals = Marginals.Zero(forest.Nodes.Length);
        var total = 0.0;
        Assign(0, []);
        marginals.Scale(1 / total);
        return marginals;

        void Assign(int peak, int[] state)
        {
            if (peak < forest.PeakCount)
            {
                Assign(peak + 1, state);
                foreach (var node in Enumerable.Range(0, nodes.Length).Where(node => nodes[node].Peak == peak))
                    Assign(peak + 1, [.. state, node]);
                return;
            }

            if (!IsState(nodes, state))
                return;
            var weight = state.Aggregate(1.0, (product, node) => product * nodes[node].Weight);
            total += weight;
            foreach (var node in state)
                marginals.Probability[node] += weight;
            foreach (var node in state.Where(node => nodes[node].Presence >= 0).DistinctBy(node => nodes[node].Presence))
                marginals.Leading[node] += weight;
        }
    }

    public static void AssertClose(Marginals expected, Marginals actual, double tolerance) =>
        Assert.All(expected.Probability.Concat(expected.Leading).Zip(actual.Probability.Concat(actual.Leading)), pair =>
            Assert.Equal(pair.First, pair.Second, tolerance)
        );
}
