using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Pieces that are sampled together, or enumerated if they are all small.</summary>
internal sealed record SamplingShard(
    PiecePlan[] Pieces,
    bool IsExact,
    double FromSeconds,
    double ToSeconds,
    double FromNeutralMass,
    double ToNeutralMass
)
{
    public int NodeCount => Pieces.Sum(piece => piece.NodeCount);

    public Piece[] Build() => Array.ConvertAll(Pieces, piece => piece.Build());
}

/// <summary>Packs whole components into shards of similar cost, by time window and then by neutral-mass range.</summary>
internal static class SamplingPlan
{
    private const int MassRangesPerWindow = 4;

    public static SamplingShard[] Plan(Study study, WindowTrees[] windows, ShardLimits limits)
    {
        PiecePlan[] all = [.. AnchorGroup.Of(windows, study.Peaks.Count).SelectMany(group => Cut(group, study, limits.ComponentPeaks))];
        var isAffordable = Arrays.InParallel(all.Length, p => IsAffordable(all[p]));
        var pieces = all.Index().ToLookup(piece => isAffordable[piece.Index], piece => piece.Item);
        return [.. Pack([.. pieces[false]], isExact: false), .. Pack([.. pieces[true]], isExact: true)];

        IEnumerable<SamplingShard> Pack(PiecePlan[] alike, bool isExact) =>
            from window in Chunk(alike, Seconds, (long)limits.ShardNodes * MassRangesPerWindow)
            from range in Chunk(window, NeutralMass, limits.ShardNodes)
            select new SamplingShard(
                range,
                isExact,
                range.Min(Seconds),
                range.Max(Seconds),
                range.Min(NeutralMass),
                range.Max(NeutralMass)
            );

        // A piece is placed by its strongest peak, read as the list's first ion.
        double Seconds(PiecePlan piece) => study.Peaks.RtSeconds[piece.StrongestPeak];
        double NeutralMass(PiecePlan piece) => study.Ions[0].Adduct.ToNeutralMass(study.Peaks.Mz[piece.StrongestPeak]);
    }

    /// <summary>Each anchor is a peak, so only the forests of small pieces need to be built for this.</summary>
    private static bool IsAffordable(PiecePlan piece) =>
        piece.Trees.Length <= Enumeration.MaxPeaks && Enumeration.IsAffordable(piece.Build().Forest, Tuning.Sampling.MaxEnumeratedStates);

    private static IEnumerable<PiecePlan[]> Chunk(PiecePlan[] pieces, Converter<PiecePlan, double> position, long maxNodes)
    {
        var chunk = new List<PiecePlan>();
        var nodes = 0L;
        foreach (var piece in pieces.At(Arrays.SortOrder(Array.ConvertAll(pieces, position))))
        {
            chunk.Add(piece);
            if ((nodes += piece.NodeCount) < maxNodes)
                continue;
            yield return [.. chunk];
            chunk.Clear();
            nodes = 0;
        }

        if (chunk.Count > 0)
            yield return [.. chunk];
    }

    /// <summary>
    /// Each cut keeps every anchor that can hold one of its own peaks, and the others that elute close by and compete with those.
    /// </summary>
    private static PiecePlan[] Cut(AnchorGroup group, Study study, int maxPeaks)
    {
        var seconds = study.Peaks.RtSeconds;
        var starts =
            group.Peaks.Length <= maxPeaks
                ? []
                : WindowPlan
                    .Spans(seconds.At(group.Peaks).Sorted(), maxPeaks, study.Instrument.CoElutionSeconds)
                    .Select(span => span.From)
                    .Skip(1);
        double[] bounds = [double.NegativeInfinity, .. starts, double.PositiveInfinity];
        if (bounds.Length == 2)
            return [PlanOf(group.Anchors, 0, null)];
        var overlap = study.Instrument.CoElutionSeconds / 3;
        return [.. bounds.Zip(bounds.Skip(1)).Select((span, cut) => CutOut(cut, span.First, span.Second))];

        PiecePlan CutOut(int cut, double from, double to) =>
            PlanOf(
                Array.FindAll(group.Anchors, trees =>
                    (trees.Outline.LastSeconds >= from && trees.Outline.FirstSeconds < to)
                    || (seconds[trees.Outline.Peak] >= from - overlap && seconds[trees.Outline.Peak] <= to + overlap)
                ),
                cut,
                Array.FindAll(group.Peaks, peak => seconds[peak] >= from && seconds[peak] < to)
            );

        PiecePlan PlanOf(AnchorTrees[] anchors, int cut, int[]? reported) =>
            new(
                Array.ConvertAll(anchors, trees => trees.Nodes),
                ((long)cut << 32) + group.Peaks[0],
                anchors.Min(trees => trees.Outline.StrongestPeak),
                reported
            );
    }
}
