using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques;

namespace Ionweave.Formats.Cliques;

/// <summary>The cliques of a job, with the tables and counts that its files, report and closing lines share.</summary>
internal sealed record CliqueOutput(CliqueInputs Inputs, CliqueResult Result)
{
    public CliqueTables Tables { get; } = new(Inputs.Ids, Inputs.RowOfPeak, Inputs.Peaks, Result);
    public int Isotopologues { get; } = Result.Peaks.Where((found, peak) => found.MonoisotopicPeak != peak).Count();
    public int Annotated { get; } = Result.Peaks.Count(found => found.Readings[0].IonCount > 1);
    public int Singles { get; } = Result.Cliques.Count(clique => clique.Count == 1);

    public JsonObject Details() =>
        new()
        {
            ["converged"] = Result.IsConverged,
            ["shards"] = Json.List(Result.Shards, blocks => new JsonObject { ["features"] = blocks.Sum(), ["parts"] = blocks.Length }),
            ["features"] = Inputs.Peaks.Count,
            ["edges"] = Inputs.Network.EdgeCount,
            ["cliques"] = Result.Cliques.Length,
            ["isotopologues"] = Isotopologues,
            ["neutral_masses"] = Tables.Compounds.Length,
            ["features_with_mass"] = Annotated,
            ["log_likelihood"] = Json.Rounded(Result.LogLikelihood),
            ["log_likelihood_of_singletons"] = Json.Rounded(Inputs.Network.SingletonLogLikelihood),
            ["log_likelihood_by_round"] = Json.List(Result.LogLikelihoods, Json.Rounded),
            ["mass_spread_ppm"] = Json.Rounded(Result.Model.SpreadPpm),
        };
}
