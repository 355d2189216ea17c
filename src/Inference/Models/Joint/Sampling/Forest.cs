using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// One way to explain a peak. A root is the anchor of an instance, and any other node fills a slot of its parent.
/// </summary>
/// <param name="Parent">-1 for a root.</param>
/// <param name="End">One past the node's last descendant; descendants follow it directly.</param>
/// <param name="Slot">Shared by the adjacent siblings that compete for one slot: the index of the first of them.</param>
/// <param name="Indicator">The yes-or-no quantity that it makes true, shared by the nodes that say the same about their peak.</param>
/// <param name="Presence">For the root of a database formula, the indicator of its formula's presence; otherwise -1.</param>
/// <param name="Weight">Relative to the peak being background and the slot empty, with the node's own slots empty.</param>
/// <param name="IsSatellite">Whether it brings an envelope of its own. That guides proposals, and has no part in the posterior.</param>
internal readonly record struct Node(
    int Peak,
    int Parent,
    int End,
    int Slot,
    int Indicator,
    int Presence,
    double Weight,
    bool IsSatellite = false
);

/// <summary>
/// The posterior of one connected group of peaks, with the chemistry reduced to weights. A state is a set of nodes that
/// holds the parent of each member, at most one node per slot and at most one per peak; its weight is their product.
/// No peak occurs twice in a tree, so a sum over a tree's fillings factorises. Trees are in the order of their anchors.
/// </summary>
/// <param name="Key">Names the forest's random streams, wherever it is sampled.</param>
internal sealed record Forest(long Key, int PeakCount, int IndicatorCount, Node[] Nodes)
{
    private Collapse? collapse;

    /// <summary>Found once for all of its chains. Threads that race for it find the same.</summary>
    public Collapse Collapse => collapse ??= new Collapse(this);
}

/// <summary>Marginal probabilities of a forest's nodes.</summary>
/// <param name="Leading">For a formula's root, the probability that it is the formula's strongest instance in the forest.</param>
internal sealed record Marginals(double[] Probability, double[] Leading)
{
    public static Marginals Zero(int nodeCount) => new(new double[nodeCount], new double[nodeCount]);

    public Marginals At(int[] nodes) => new(Probability.At(nodes), Leading.At(nodes));

    public void Scale(double factor)
    {
        for (var i = 0; i < Probability.Length; i++)
        {
            Probability[i] *= factor;
            Leading[i] *= factor;
        }
    }

    public void Add(Marginals other)
    {
        for (var i = 0; i < Probability.Length; i++)
        {
            Probability[i] += other.Probability[i];
            Leading[i] += other.Leading[i];
        }
    }
}
