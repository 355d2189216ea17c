using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Output;

/// <summary>The <c>group_id</c> of each instance and of each unknown compound, numbered in order of elution.</summary>
internal sealed class GroupIds
{
    public GroupIds(double[] rtSeconds, Annotation annotation)
    {
        InstanceOrder = Arrays.SortOrder(Array.ConvertAll(annotation.Instances, instance => rtSeconds[instance.Anchor]));
        OfInstance = Array.ConvertAll(Arrays.Inverse(InstanceOrder), place => $"G{place + 1}");
        var anchors = annotation
            .Peaks.Where(peak => peak.Relation is not null)
            .Select(peak => peak.Relation!.Value.Anchor)
            .Distinct()
            .Order()
            .ToArray();
        OfUnknownAnchor = anchors
            .At(Arrays.SortOrder(rtSeconds.At(anchors)))
            .Index()
            .ToDictionary(item => item.Item, item => $"U{item.Index + 1}");
    }

    public int[] InstanceOrder { get; }

    public string[] OfInstance { get; }

    public Dictionary<int, string> OfUnknownAnchor { get; }
}
