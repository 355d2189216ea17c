using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// Sums a forest's lone roots into the background. A root with no children bears on nothing but its peak, so given that no
/// other node holds the peak, its probability is a fixed share. What is left is smaller, and mixes better, since a peak is
/// then free for an instance to take where it would have been held by such a root.
/// </summary>
internal sealed class Folding
{
    private readonly Forest whole;
    private readonly int[] coreOfNode;

    // By peak. Each root's share is of the background together with all that is folded into it.
    private readonly (int Root, double Share)[] folded;
    private readonly int[] firstFolded;

    /// <param name="probabilities">About those of the nodes, which sort the trees into tiers; null to put all in the first.</param>
    public Folding(Forest forest, float[]? probabilities = null)
    {
        var nodes = (whole = forest).Nodes;
        var rootsOfClaim = new int[forest.ClaimCount];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            if (nodes[root].Presence >= 0)
                rootsOfClaim[nodes[root].Presence]++;
        }

        // Which of a formula's instances leads depends on them all, so those stay.
        var (background, lone) = (Arrays.Filled(forest.PeakCount, 1.0), new List<(int Root, double Share)>());
        var (places, firstNodes) = (Arrays.Filled(nodes.Length, -1), new int[(CoreForest.Tiers * forest.PeakCount) + 1]);
        firstFolded = new int[forest.PeakCount + 1];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            ref readonly var node = ref nodes[root];
            if (node.End > root + 1 || (node.Presence >= 0 && rootsOfClaim[node.Presence] > 1))
            {
                places[root] = (CoreForest.TierFor(probabilities?[root] ?? 1) * forest.PeakCount) + node.Peak;
                firstNodes[places[root] + 1] += node.End - root;
                continue;
            }

            lone.Add((root, node.Weight));
            background[node.Peak] += node.Weight;
            firstFolded[node.Peak + 1]++;
        }

        Arrays.Accumulate(firstFolded);
        Arrays.Accumulate(firstNodes);
        folded = [.. lone];
        foreach (ref var root in folded.AsSpan())
            root.Share /= background[nodes[root.Root].Peak];

        (coreOfNode, NodeOfCore) = (Arrays.Filled(nodes.Length, -1), new int[firstNodes[^1]]);
        Core = Arrange(places, firstNodes, background);
    }

    /// <summary>The forest without its lone roots, with the same peaks and claims.</summary>
    public CoreForest Core { get; }

    public int[] NodeOfCore { get; }

    /// <summary>A node's place in the core, or -1 for background and for a root that is folded into it.</summary>
    public int ToCore(int node) => node >= 0 ? coreOfNode[node] : -1;

    /// <summary>The node of the whole forest, or -1 for a free peak.</summary>
    public int ToWhole(int coreNode) => coreNode >= 0 ? NodeOfCore[coreNode] : -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<(int Root, double Share)> FoldedAt(int peak) => folded.AsSpan(firstFolded[peak]..firstFolded[peak + 1]);

    /// <param name="free">For each peak, the probability that no node of the core holds it.</param>
    public Marginals Unfold(Marginals core, double[] free)
    {
        var marginals = Marginals.Zero(whole.Nodes.Length);
        for (var i = 0; i < NodeOfCore.Length; i++)
            (marginals.Probability[NodeOfCore[i]], marginals.Leading[NodeOfCore[i]]) = (core.Probability[i], core.Leading[i]);
        foreach (var (root, share) in folded)
        {
            marginals.Probability[root] = share * free[whole.Nodes[root].Peak];
            marginals.Leading[root] = whole.Nodes[root].Presence >= 0 ? marginals.Probability[root] : 0;
        }

        return marginals;
    }

    /// <param name="places">For each root that stays, its entry in <paramref name="firstNodes"/>.</param>
    private CoreForest Arrange(int[] places, int[] firstNodes, double[] background)
    {
        var (nodes, next, core) = (whole.Nodes, (int[])firstNodes.Clone(), new Node[NodeOfCore.Length]);
        var (lastInstance, earlier) = (Arrays.Filled(whole.ClaimCount, -1), Arrays.Filled(core.Length, -1));
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            if (places[root] < 0)
                continue;
            var shift = next[places[root]] - root;
            next[places[root]] = nodes[root].End + shift;
            if (nodes[root].Presence is >= 0 and var presence)
                (earlier[root + shift], lastInstance[presence]) = (lastInstance[presence], root + shift);
            for (var i = root; i < nodes[root].End; i++)
            {
                ref readonly var node = ref nodes[i];
                (coreOfNode[i], NodeOfCore[i + shift]) = (i + shift, i);
                core[i + shift] = node with
                {
                    Parent = i == root ? -1 : node.Parent + shift,
                    End = node.End + shift,
                    Slot = node.Slot + shift,
                    Weight = node.Weight / background[node.Peak],
                };
            }
        }

        return new CoreForest(whole.PeakCount, core, firstNodes, earlier);
    }
}
