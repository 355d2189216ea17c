using System.Text.Json.Nodes;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;
using static Ionweave.Formats.Output.Json;

namespace Ionweave.Formats.Output;

/// <summary>What <c>run.json</c> says of an annotation.</summary>
internal static class AnnotationDetails
{
    public static JsonObject Of(FeatureFile features, Study study, AnnotationOutcome outcome) =>
        new()
        {
            ["converged"] = outcome.IsConverged,
            ["layout"] = features.Layout,
            ["features"] = features.Table.Count,
            ["samples"] = List(features.Table.Samples, name => name),
            ["respelt_ids"] = List(features.RespeltIds, id => new JsonArray(id.Key, id.Value)),
            ["formulas"] = study.Candidates.Count,
            ["adducts"] = List(study.Ions, ion => ion.Adduct.Name),
            ["learned"] = (outcome as JointOutcome)?.Description,
            ["shards"] = List(outcome.Shards, Shard),
        };

    private static JsonObject Shard(ShardSummary shard) =>
        new()
        {
            ["rt_seconds"] = new JsonArray(Rounded(shard.FromSeconds), Rounded(shard.ToSeconds)),
            ["neutral_mass"] = new JsonArray(Rounded(shard.FromNeutralMass), Rounded(shard.ToNeutralMass)),
            ["components"] = shard.Components,
            ["features"] = shard.Features,
            ["nodes"] = shard.Nodes,
            ["exact"] = shard.IsExact,
            ["sweeps"] = shard.Sweeps,
            ["log_weight_r_hat"] = Rounded(shard.LogWeightRHat),
            ["converged"] = shard.IsConverged,
        };
}
