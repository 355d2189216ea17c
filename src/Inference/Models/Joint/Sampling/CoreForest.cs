using System.Runtime.CompilerServices;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// What <see cref="Collapse"/> leaves of a forest, as a chain walks it. Its trees lie in tiers, from the likely to the hopeless,
/// and within a tier in the order of their anchors. See <see cref="RootTiers"/>. Most steps look at the first tier alone, which is a small
/// part of a large forest and so stays in the cache. Peaks and indicators keep their numbers.
/// </summary>
internal sealed class CoreForest
{
    public const int Tiers = 3;

    private readonly Forest whole;

    // For each tier and peak, where its trees begin; and at last the number of nodes.
    private readonly int[] firstNodes;
    private readonly int[] coreOfNode;

    /// <param name="probabilities">
    /// About those of the whole forest's roots, which sort the trees into tiers; null to put all in the first.
    /// </param>
    public CoreForest(Forest forest, float[]? probabilities = null)
    {
        whole = forest;
        PeakCount = forest.PeakCount;
        var nodes = forest.Nodes;
        var isCollapsed = forest.Collapse.IsCollapsed;
        var keptBefore = new int[nodes.Length + 1];
        for (var i = 0; i < nodes.Length; i++)
            keptBefore[i + 1] = keptBefore[i] + (isCollapsed[i] ? 0 : 1);
        firstNodes = new int[(Tiers * PeakCount) + 1];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
            firstNodes[Place(root) + 1] += keptBefore[nodes[root].End] - keptBefore[root];
        Arrays.Accumulate(firstNodes);

        Nodes = new Node[keptBefore[^1]];
        NodeOfCore = new int[keptBefore[^1]];
        EarlierInstances = Arrays.Filled(keptBefore[^1], -1);
        coreOfNode = Arrays.Filled(nodes.Length, -1);
        var next = (int[])firstNodes.Clone();
        var lastInstance = Arrays.Filled(forest.IndicatorCount, -1);
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            if (isCollapsed[root])
                continue;
            ref var place = ref next[Place(root)];
            if (nodes[root].Presence is >= 0 and var presence)
            {
                EarlierInstances[place] = lastInstance[presence];
                lastInstance[presence] = place;
            }
            place = Copy(root, keptBefore, place - keptBefore[root]);
        }

        int Place(int root) => (TierFor(probabilities?[root] ?? 1) * PeakCount) + nodes[root].Peak;
    }

    public int PeakCount { get; }

    public Node[] Nodes { get; }

    /// <summary>Each node's place in the whole forest.</summary>
    public int[] NodeOfCore { get; }

    /// <summary>For each root of a formula, that formula's root on the nearest stronger anchor; otherwise -1.</summary>
    public int[] EarlierInstances { get; }

    /// <summary>-1 for background and for a collapsed node.</summary>
    public int ToCore(int node) => node >= 0 ? coreOfNode[node] : -1;

    public int ToWhole(int coreNode) => coreNode >= 0 ? NodeOfCore[coreNode] : -1;

    /// <summary>The nodes of the trees anchored on a peak. Each root's <see cref="Node.End"/> leads to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int End) TreesAt(int peak, int tier) =>
        (firstNodes[(tier * PeakCount) + peak], firstNodes[(tier * PeakCount) + peak + 1]);

    /// <summary>0 for anything but a root, and for background.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TierOf(int node) =>
        node < firstNodes[PeakCount] || Nodes[node].Parent >= 0 ? 0
        : node < firstNodes[2 * PeakCount] ? 1
        : 2;

    /// <summary>The marginals of the whole forest.</summary>
    /// <inheritdoc cref="Collapse.Expand"/>
    public Marginals Expand(Marginals ofCore, double[] free)
    {
        var marginals = Marginals.Zero(whole.Nodes.Length);
        for (var i = 0; i < NodeOfCore.Length; i++)
        {
            marginals.Probability[NodeOfCore[i]] = ofCore.Probability[i];
            marginals.Leading[NodeOfCore[i]] = ofCore.Leading[i];
        }
        whole.Collapse.Expand(marginals, free);
        return marginals;
    }

    /// <summary>A wrong guess only slows a chain, which the diagnostics would show.</summary>
    private static int TierFor(double probability) =>
        probability >= Tuning.Sampling.FirstTierProbability ? 0
        : probability >= Tuning.Sampling.SecondTierProbability ? 1
        : 2;

    /// <summary>Returns where the tree ends in the core.</summary>
    private int Copy(int root, int[] keptBefore, int shift)
    {
        var nodes = whole.Nodes;
        var collapse = whole.Collapse;
        for (var i = root; i < nodes[root].End; i++)
        {
            if (collapse.IsCollapsed[i])
                continue;
            var place = keptBefore[i] + shift;
            coreOfNode[i] = place;
            NodeOfCore[place] = i;
            Nodes[place] = nodes[i] with
            {
                Parent = i == root ? -1 : coreOfNode[nodes[i].Parent],
                End = keptBefore[nodes[i].End] + shift,
                Slot = keptBefore[nodes[i].Slot] + shift,
                Weight = collapse.Weights[i],
            };
        }

        return keptBefore[nodes[root].End] + shift;
    }
}
