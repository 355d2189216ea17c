using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Formats.Mrm;

/// <summary>What <c>run.json</c> and <c>scores.json</c> say of a model and its scores.</summary>
internal static class MrmDetails
{
    private static readonly int[] Ranks = [1, 5, 20];

    public static JsonObject Of(MrmModel model, Regularisation? regularisation, LibraryReader reader) =>
        new()
        {
            ["model_format_version"] = ModelFile.FormatVersion,
            ["spectra"] = reader.Pool.SpectrumCount,
            ["skipped"] = reader.Skipped.Count,
            ["band_energies_ev"] = Json.List(model.BandEnergiesEv, energy => energy),
            ["cost"] = regularisation?.Cost,
            ["polarities"] = Json.List(model.Polarities, part => new JsonObject
            {
                ["polarity"] = Words.Lower(part.Library.Polarity),
                ["ions"] = part.Library.Ions.Length,
                ["common_products"] = part.Library.Common.Length,
            }),
        };

    public static JsonObject Of(Scores scores)
    {
        var figures = new JsonObject
        {
            ["products"] = scores.Products.Length,
            ["auc_median"] = Json.Rounded(scores.MedianAuc),
            ["conditioned_auc_mean"] = Json.Rounded(scores.MeanConditionedAuc),
            ["substructure_auc_median"] = Json.Rounded(scores.MedianSubstructureAuc),
            ["brier"] = Json.Rounded(scores.Brier),
            ["ions"] = scores.Trials.Length,
            ["detected"] = Json.Rounded(scores.Detected()),
            ["top1_claimed_of_detected"] = Json.Rounded(scores.ClaimedTop),
            ["product_mz_within_0.1"] = Json.Rounded(scores.ProductMzWithin(0.1)),
            ["product_mz_within_0.01"] = Json.Rounded(scores.ProductMzWithin(0.01)),
        };
        foreach (var k in Ranks)
        {
            figures[$"top{k}"] = Json.Rounded(scores.Top(k));
            figures[$"top{k}_of_detected"] = Json.Rounded(scores.Top(k) / scores.Detected());
            figures[$"top{k}_random"] = Json.Rounded(scores.RandomTop(k));
        }

        return figures;
    }
}
