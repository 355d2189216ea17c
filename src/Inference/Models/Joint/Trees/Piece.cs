using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>A component, or a cut of an oversized one, as it is planned and sent.</summary>
/// <param name="Key">See <see cref="Forest.Key"/>.</param>
/// <param name="ReportedPeaks">Of a cut, the peaks of its span of time, ascending; null for a whole component.</param>
internal sealed record PiecePlan(ArraySegment<Explanation>[] Trees, long Key, int StrongestPeak, int[]? ReportedPeaks)
{
    public int NodeCount { get; } = Trees.Sum(trees => trees.Count);

    public Piece Build()
    {
        var nodes = Arrays.Join(Trees);
        var used = new HashSet<int>();
        foreach (ref readonly var node in nodes.AsSpan())
            used.Add(node.Peak);
        var component = new Component(nodes, [.. used.Order()]);
        var isReported = ReportedPeaks is null
            ? null
            : Array.ConvertAll(component.Peaks, peak => Array.BinarySearch(ReportedPeaks, peak) >= 0);
        return new Piece(component, component.ToForest(Key), isReported);
    }
}

/// <summary>A <see cref="PiecePlan"/> with its forest.</summary>
/// <param name="IsReported">By the forest's numbers; null for a whole component.</param>
internal sealed record Piece(Component Component, Forest Forest, bool[]? IsReported)
{
    /// <param name="peak">By the forest's numbers.</param>
    public bool Reports(int peak) => IsReported?[peak] ?? true;
}
