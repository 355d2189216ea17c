using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Where each peak could hang from another. A 13C peak may have dozens of parents, but they share a few peaks, and a peak has
/// one holder: so they are grouped by peak, and a step looks up the holder.
/// </summary>
internal sealed class ParentPeaks
{
    private readonly Parents[] groups;
    private readonly int[] firstGroup;

    public ParentPeaks(CoreForest forest)
    {
        var nodes = forest.Nodes;
        var childPeaks = new int[nodes.Length];
        for (var node = 0; node < nodes.Length; node++)
            childPeaks[node] = nodes[node].Parent < 0 ? -1 : nodes[node].Peak;
        var children = new Buckets(childPeaks, forest.PeakCount);
        var groupOfPeak = Arrays.Filled(forest.PeakCount, -1);
        var found = new Parents[children.Range(0, forest.PeakCount - 1).Length];
        var count = 0;
        firstGroup = new int[forest.PeakCount + 1];
        for (var peak = 0; peak < forest.PeakCount; peak++)
        {
            foreach (var child in children[peak])
            {
                var parent = nodes[child].Parent;
                ref var group = ref groupOfPeak[nodes[parent].Peak];
                if (group < firstGroup[peak])
                {
                    group = count++;
                    found[group] = new Parents(nodes[parent].Peak, parent, parent);
                }
                found[group] = found[group] with { HighestNode = parent };
            }

            firstGroup[peak + 1] = count;
        }

        groups = found[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Parents> Of(int peak) => groups.AsSpan(firstGroup[peak], firstGroup[peak + 1] - firstGroup[peak]);

    /// <summary>A peak, with the first and the last of its nodes that have the child.</summary>
    public readonly record struct Parents(int Peak, int LowestNode, int HighestNode);
}
