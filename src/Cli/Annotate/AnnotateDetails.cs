using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;
using static Ionweave.Formats.Output.Json;

namespace Ionweave.Cli.Annotate;

/// <summary>What <c>run.json</c> says of an annotation.</summary>
internal sealed class AnnotateDetails(AnnotateInputs inputs)
{
    public JsonObject Of(AnnotationOutcome outcome) =>
        new()
        {
            ["converged"] = outcome.IsConverged,
            ["layout"] = inputs.Features.Layout,
            ["features"] = inputs.Features.Table.Count,
            ["samples"] = List(inputs.Features.Table.Samples, name => name),
            ["respelt_ids"] = List(inputs.Features.RespeltIds, id => new JsonArray(id.Key, id.Value)),
            ["formulas"] = inputs.Study.Candidates.Length,
            ["skipped_database_rows"] = inputs.Skipped.Length,
            ["adducts"] = List(inputs.Study.Ions, ion => ion.Adduct.Name),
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
