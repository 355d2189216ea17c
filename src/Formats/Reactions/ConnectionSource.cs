using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Reactions;

namespace Ionweave.Formats.Reactions;

/// <summary>What connects compounds, for any model: the user's reactions, or else rules.</summary>
/// <param name="Reactions">Null unless a file of them was named.</param>
internal sealed record ConnectionSource(string? Path, List<Reaction>? Reactions, TransformationRules Rules)
{
    public const string FileName = "connections.tsv";
    private const int MaxConnections = 200_000;

    public static ConnectionSource Read(string? reactions, string? transformations, InputLog inputs) =>
        new(
            reactions,
            reactions is null ? null : inputs.Read("reactions", reactions, ReactionReader.Read),
            transformations is null
                ? new(Transformation.Common)
                : new(inputs.Read("transformations", transformations, TransformationReader.Read))
        );

    public IBiochemistry Resolve(CandidateTable candidates, INotices notices)
    {
        if (Reactions is not { } listed)
            return Rules;
        var network = new ReactionNetwork(listed, candidates);
        notices.Say($"{Path}: {Words.Count(listed.Count, "reaction")} of {Words.Count(network.SpeciesCount, "compound")}.");
        if (network.Unmatched.Length > 0)
        {
            var cure =
                network.Unmatched.Length == network.SpeciesCount
                    ? "Nothing is connected: give a --db with the same ids."
                    : "run.json lists them all.";
            notices.Warn(
                $"{Path}: {network.Unmatched.Length:N0} of {network.SpeciesCount:N0} ids match "
                    + $"no compound of the database ({InputException.QuoteFirst(5, network.Unmatched)}). {cure}"
            );
        }

        return network;
    }

    /// <param name="formulaPairs">Null if the model uses no connections.</param>
    /// <param name="beliefs">Those of the <c>network</c> model; null under any other.</param>
    public void AddTo(AnnotationOutput result, IBiochemistry biochemistry, long? formulaPairs, Belief[][]? beliefs)
    {
        var study = result.Study;
        var details = new JsonObject { ["formula_pairs"] = formulaPairs };
        result.Details["connections"] = details;
        if (biochemistry is ReactionNetwork known)
        {
            details["reactions"] = Reactions!.Count;
            details["reaction_ids"] = known.SpeciesCount;
            details["unmatched_count"] = known.Unmatched.Length;
            details["unmatched_ids"] = Json.List(known.Unmatched, id => id);
        }

        if (beliefs is null)
            return;
        var (found, covered) = PeakConnection.Among(beliefs, study.Connections!, MaxConnections);
        var ids = result.FeatureIds;
        details["feature_pairs"] = found.Count;
        details["features_covered"] = covered;
        result.Files.Add((FileName, stream => ConnectionTable.Write(stream, found, ids, study.Candidates, biochemistry)));
        var scope = covered < ids.Length ? $", among the strongest {covered:N0} features" : "";
        result.Summary.Add(("Links", $"{Words.Count(found.Count, "possible connection")} in {FileName}{scope}"));
    }
}
