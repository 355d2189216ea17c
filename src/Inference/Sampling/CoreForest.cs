using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Sampling;

/// <summary>
/// A forest as a chain walks it. Its trees lie in tiers, from the likely to the hopeless, and within a tier in the order of their
/// anchors. Most steps look at the first tier alone, which is a small part of a large forest and so stays in the cache.
/// </summary>
/// <param name="FirstNodes">For each tier and peak, where its trees begin; and at last the number of nodes.</param>
/// <param name="EarlierInstances">For each root of a formula, that formula's root on the nearest stronger anchor; otherwise -1.</param>
internal sealed record CoreForest(int PeakCount, Node[] Nodes, int[] FirstNodes, int[] EarlierInstances)
{
    public const int Tiers = 3;

    /// <summary>For each tier, in how many steps it is looked at once, with that much more weight.</summary>
    public static ReadOnlySpan<double> Boosts => [1, 8, 64];

    /// <summary>A wrong guess only slows a chain, which the diagnostics would show.</summary>
    public static int TierFor(double probability) =>
        probability >= 0.02 ? 0
        : probability >= 2e-4 ? 1
        : 2;

    /// <summary>The nodes of the trees anchored on a peak. Each root's <see cref="Node.End"/> leads to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int End) TreesAt(int peak, int tier) => (FirstNodes[(tier * PeakCount) + peak], FirstNodes[(tier * PeakCount) + peak + 1]);

    /// <summary>0 for anything but a root, and for background.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TierOf(int node) =>
        node < FirstNodes[PeakCount] || Nodes[node].Parent >= 0 ? 0
        : node < FirstNodes[2 * PeakCount] ? 1
        : 2;
}
