using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>A piece with its merged chains.</summary>
internal sealed record SolvedPiece(Piece Piece, ForestPosterior Posterior);

/// <param name="LogWeights">For each chain, along its first segment.</param>
internal sealed record SolvedShard(SamplingShard Plan, SolvedPiece[] Pieces, double[][] LogWeights)
{
    public static SolvedShard Exact(SamplingShard plan, Marginals[] marginals) =>
        new(
            plan,
            [.. plan.Pieces.Zip(marginals, (piece, exact) => new SolvedPiece(piece, ForestPosterior.Exact(piece.Forest, exact)))],
            []
        );

    public static SolvedShard Sampled(SamplingShard plan, ChainRounds rounds) =>
        new(plan, [.. plan.Pieces.Zip(rounds.Posteriors, (piece, posterior) => new SolvedPiece(piece, posterior))], rounds.LogWeights);

    public ShardSummary Summarise() =>
        new(
            Plan.FromSeconds,
            Plan.ToSeconds,
            Plan.FromNeutralMass,
            Plan.ToNeutralMass,
            Pieces.Length,
            Plan.Pieces.Sum(piece => piece.Forest.PeakCount),
            Plan.NodeCount,
            Plan.IsExact,
            Pieces.Max(piece => piece.Posterior.Sweeps),
            Pieces.Select(piece => piece.Posterior.LogWeightRHat).Aggregate(double.MaxNumber),
            Array.TrueForAll(Pieces, piece => piece.Posterior.IsConverged),
            LogWeights
        );
}
