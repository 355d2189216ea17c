using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>A component, or a cut of an oversized one, which reports only the peaks from one time up to another.</summary>
/// <param name="IsReported">Those peaks, by the forest's numbers; null for a whole component.</param>
internal sealed record Piece(Component Component, Forest Forest, double FromSeconds, double ToSeconds, bool[]? IsReported)
{
    public bool Owns(double rtSeconds) => rtSeconds >= FromSeconds && rtSeconds < ToSeconds;
}

/// <summary>Pieces that are sampled together, or enumerated if they are all small.</summary>
internal sealed record SamplingShard(
    Piece[] Pieces,
    bool IsExact,
    double FromSeconds,
    double ToSeconds,
    double FromNeutralMass,
    double ToNeutralMass
)
{
    public Forest[] Forests => Array.ConvertAll(Pieces, piece => piece.Forest);

    public int NodeCount => Pieces.Sum(piece => piece.Forest.Nodes.Length);

    public ChainRounds Rounds(ChainBudget budget) => new(Forests, Array.ConvertAll(Pieces, piece => piece.IsReported), budget);
}

/// <summary>Packs whole components into shards of similar cost, by time window and then by neutral-mass range.</summary>
internal static class SamplingPlan
{
    private const int MassRangesPerWindow = 4;

    /// <param name="trees">Of each window.</param>
    public static SamplingShard[] Plan(Study study, Explanation[][] trees, ShardLimits limits)
    {
        var groups = AnchorGroup.Of(trees, study.Peaks.Count);
        var cuts = new Piece[groups.Count][];
        Parallel.For(0, cuts.Length, g => cuts[g] = Cut(groups[g], study, limits.ComponentPeaks));
        var pieces = cuts.SelectMany(cut => cut)
            .ToLookup(piece => Enumeration.IsAffordable(piece.Forest, Tuning.Sampling.MaxEnumeratedStates));
        return [.. Pack([.. pieces[false]], isExact: false), .. Pack([.. pieces[true]], isExact: true)];

        IEnumerable<SamplingShard> Pack(Piece[] alike, bool isExact) =>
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
        double Seconds(Piece piece) => study.Peaks.RtSeconds[piece.Component.Peaks[0]];
        double NeutralMass(Piece piece) => study.Ions[0].Adduct.ToNeutralMass(study.Peaks.Mz[piece.Component.Peaks[0]]);
    }

    private static IEnumerable<Piece[]> Chunk(Piece[] pieces, Converter<Piece, double> position, long maxNodes)
    {
        var chunk = new List<Piece>();
        var nodes = 0L;
        foreach (var piece in pieces.At(Arrays.SortOrder(Array.ConvertAll(pieces, position))))
        {
            chunk.Add(piece);
            if ((nodes += piece.Forest.Nodes.Length) < maxNodes)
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
    private static Piece[] Cut(AnchorGroup group, Study study, int maxPeaks)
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
        if (bounds.Length == 2 && group.ToComponent() is var whole)
            return [new Piece(whole, whole.ToForest(group.Peaks[0]), bounds[0], bounds[1], null)];

        var overlap = study.Instrument.CoElutionSeconds / 3;
        var reaches = group.Reaches(seconds);
        var anchorSeconds = Array.ConvertAll(group.Anchors, trees => seconds[trees[0].Peak]);
        var pieces = new Piece[bounds.Length - 1];
        Parallel.For(0, pieces.Length, i =>
        {
            var from = bounds[i];
            var to = bounds[i + 1];
            var part = group.ToComponent([.. Enumerable.Range(0, reaches.Length).Where(IsKept)]);
            var isReported = Array.ConvertAll(part.Peaks, peak => seconds[peak] >= from && seconds[peak] < to);
            pieces[i] = new Piece(part, part.ToForest(((long)i << 32) + group.Peaks[0]), from, to, isReported);

            bool IsKept(int anchor) =>
                (reaches[anchor].LastSeconds >= from && reaches[anchor].FirstSeconds < to)
                || (anchorSeconds[anchor] >= from - overlap && anchorSeconds[anchor] <= to + overlap);
        });
        return pieces;
    }
}
