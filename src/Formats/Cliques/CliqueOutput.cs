using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques.Search;

namespace Ionweave.Formats.Cliques;

/// <summary>The cliques of a job, with the counts that its files, report and closing lines share.</summary>
/// <param name="Network">Null for the consensus of a cohort.</param>
internal sealed record CliqueOutput(CliqueTables Tables, SimilarityNetwork? Network = null)
{
    public int Isotopologues { get; } = Tables.Result.Peaks.Where((found, peak) => found.MonoisotopicPeak != peak).Count();
    public int Annotated { get; } = Tables.Result.Peaks.Count(found => found.Readings[0].IonCount > 1);
    public int Singles { get; } = Tables.Result.Cliques.Count(clique => clique.Count == 1);

    public JsonObject Details()
    {
        var result = Tables.Result;
        var details = new JsonObject
        {
            ["converged"] = result.IsConverged,
            ["shards"] = Json.List(result.Shards, blocks => new JsonObject { ["features"] = blocks.Sum(), ["parts"] = blocks.Length }),
            ["features"] = Tables.Peaks.Count,
            ["cliques"] = result.Cliques.Length,
            ["isotopologues"] = Isotopologues,
            ["neutral_masses"] = Tables.Compounds.Length,
            ["features_with_mass"] = Annotated,
            ["mass_spread_ppm"] = Json.Rounded(result.Model.SpreadPpm),
        };
        if (Network is null)
            return details;
        details["edges"] = Network.EdgeCount;
        details["log_likelihood"] = Json.Rounded(result.LogLikelihood);
        details["log_likelihood_of_singletons"] = Json.Rounded(Network.SingletonLogLikelihood);
        details["log_likelihood_by_round"] = Json.List(result.LogLikelihoods, Json.Rounded);
        return details;
    }
}
