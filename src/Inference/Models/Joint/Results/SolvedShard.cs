using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>A piece with its merged chains.</summary>
internal sealed record SolvedPiece(Piece Piece, ForestPosterior Posterior);

/// <param name="LogWeights">For each chain, along its first segment.</param>
internal sealed record SolvedShard(SamplingShard Plan, SolvedPiece[] Pieces, double[][] LogWeights)
{
    public static SolvedShard Exact(SamplingShard plan) =>
        new(
            plan,
            Array.ConvertAll(plan.Build(), piece => new SolvedPiece(
                piece,
                ForestPosterior.Exact(piece.Forest, Enumeration.Solve(piece.Forest))
            )),
            []
        );

    public static SolvedShard Sampled(SamplingShard plan, Piece[] pieces, ChainRounds rounds) =>
        new(plan, [.. pieces.Zip(rounds.Posteriors, (piece, posterior) => new SolvedPiece(piece, posterior))], rounds.LogWeights);

    public static ChainRounds RoundsOf(Piece[] pieces, ChainBudget budget) =>
        new(Array.ConvertAll(pieces, piece => piece.Forest), Array.ConvertAll(pieces, piece => piece.IsReported), budget);

    public ShardSummary Summarise() =>
        new(
            Plan.FromSeconds,
            Plan.ToSeconds,
            Plan.FromNeutralMass,
            Plan.ToNeutralMass,
            Pieces.Length,
            Pieces.Sum(solved => solved.Piece.Forest.PeakCount),
            Plan.NodeCount,
            Plan.IsExact,
            Pieces.Max(piece => piece.Posterior.Sweeps),
            Pieces.Select(piece => piece.Posterior.LogWeightRHat).Aggregate(double.MaxNumber),
            Array.TrueForAll(Pieces, piece => piece.Posterior.IsConverged),
            LogWeights
        );
}
