using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>A formula's anchor that held in some state.</summary>
/// <param name="Piece">Within its shard.</param>
/// <param name="Evidence">Its place in <see cref="ShardReport.Evidence"/>; -1 if it is too unlikely to be an instance.</param>
internal readonly record struct FoundAnchor(AnchorPosterior Posterior, Precision Precision, int Piece, int Evidence);

/// <summary>All that the annotation needs of a solved shard, which is a small part of its nodes and draws.</summary>
/// <param name="Evidence">One <see cref="InstanceEvidence"/> after another.</param>
internal sealed record ShardReport(ShardSummary Summary, FoundAnchor[] Anchors, double[] Evidence, PeakTallies Peaks, long PeakSweeps)
    : ISampled
{
    public static ShardReport Of(SolvedShard shard, long peakSweeps)
    {
        var anchors = new List<FoundAnchor>();
        var evidence = new List<double>();
        foreach (var (number, solved) in shard.Pieces.Index())
        {
            var (piece, posterior) = solved;
            EvidenceBreakdown? breakdown = null;
            piece.Component.ForEachAnchor(piece.Forest, posterior.Marginals, (root, anchor) =>
            {
                var node = piece.Forest.Nodes[root];
                if (!piece.Reports(node.Peak) || !(anchor.Probability > 0))
                    return;
                var mayBeInstance = anchor.Probability >= Tuning.Laws.MinInstance;
                anchors.Add(new FoundAnchor(anchor, posterior.Indicators[node.Presence], number, mayBeInstance ? evidence.Count : -1));
                if (mayBeInstance)
                    evidence.AddRange((breakdown ??= new EvidenceBreakdown(solved)).Of(root).Log10Odds);
            });
        }

        return new ShardReport(shard.Summarise(), [.. anchors], [.. evidence], PeakTallies.Of(shard.Pieces), peakSweeps);
    }

    public InstanceEvidence EvidenceOf(in FoundAnchor anchor) =>
        new(Evidence[anchor.Evidence..(anchor.Evidence + (int)EvidenceKind.Count)]);
}
