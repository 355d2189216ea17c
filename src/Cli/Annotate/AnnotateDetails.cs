using System.Text.Json.Nodes;
using Ionweave.Coordinator.Jobs;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using static Ionweave.Cli.Jobs.Json;

namespace Ionweave.Cli.Annotate;

/// <summary>What <c>run.json</c> says of an annotation.</summary>
internal sealed class AnnotateDetails(AnnotateRequest request, AnnotateInputs inputs)
{
    public JsonObject Of(AnnotationOutcome outcome) =>
        new()
        {
            ["converged"] = outcome.IsConverged,
            ["layout"] = inputs.Features.Layout,
            ["features"] = inputs.Features.Table.Count,
            ["samples"] = List(inputs.Features.Table.Samples, name => name),
            ["formulas"] = inputs.Study.Candidates.Length,
            ["skipped_database_rows"] = inputs.Skipped.Length,
            ["adducts"] = List(inputs.Study.Ions, ion => ion.Adduct.Name),
            ["learned"] = outcome is JointOutcome joint ? Learned(joint.Learned) : null,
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

    private JsonObject Learned(JointParameters learned) =>
        new()
        {
            ["resolution"] = Math.Round(inputs.Study.Instrument.Resolution),
            ["co_elution_seconds"] = Rounded(inputs.Study.Instrument.CoElutionSeconds),
            ["presence_rates"] = new JsonObject(
                inputs
                    .Study.FormulaClasses.Distinct()
                    .Order()
                    .Select(formulaClass =>
                        KeyValuePair.Create(
                            request.Settings.FlatPrior ? "all" : FormulaClasses.Name(formulaClass),
                            Rounded(learned.Presence.Rates[formulaClass])
                        )
                    )
            ),
            ["neighbour_odds"] = request.Settings.Neighbours
                ? List(learned.Presence.NeighbourOdds.Index(), knot => new JsonObject
                {
                    ["neighbours"] = (1 << knot.Index) - 1,
                    ["odds_factor"] = Rounded(knot.Item),
                })
                : null,
            ["time_agreement"] = inputs.Study.ExpectedTimes is null ? null : Rounded(learned.Presence.TimeAgreement),
            ["shape_ratios"] = inputs.Study.PeakShapes is null
                ? null
                : List(Enumerable.Range(1, PeakComparer.ShapeBinCount - 1), bin => new JsonObject
                {
                    ["weak"] = PeakComparer.Stratum(bin) == 2,
                    ["from_cosine"] = PeakComparer.LowestCosine(bin),
                    ["isotopologues"] = Rounded(learned.IsotopeLinks.ShapeRatios[bin]),
                    ["adducts"] = Rounded(learned.AdductLinks.ShapeRatios[bin]),
                }),
            ["further_instances_per_formula"] = Rounded(learned.Presence.FurtherRate),
            ["adducts"] = List(inputs.Study.Ions.Index(), ion => new JsonObject
            {
                ["adduct"] = ion.Item.Adduct.Name,
                ["strongest_share"] = Rounded(learned.AnchorShares[ion.Index]),
                ["probability"] = Rounded(learned.KnownAdducts.Probabilities[ion.Index]),
            }),
            ["by_mz"] = List(learned.Mass.BiasPpm.Index(), knot => new JsonObject
            {
                ["mz"] = Rounded(Math.Exp(learned.Mass.LogMz.Knot(knot.Index))),
                ["bias_ppm"] = Rounded(knot.Item),
                ["bias_sd_ppm"] = Rounded(Math.Sqrt(learned.Mass.BiasVariance[knot.Index])),
            }),
            ["by_intensity"] = List(Enumerable.Range(0, learned.Intensity.Count), knot => new JsonObject
            {
                ["log10_intensity"] = Rounded(learned.Intensity.Knot(knot) / Math.Log(10)),
                ["background_share"] = Rounded(learned.BackgroundShare[knot]),
                ["mass_spread_ppm"] = Rounded(learned.Mass.SpreadPpm[knot]),
                ["adduct_spread_ppm"] = Rounded(learned.KnownAdducts.SpreadPpm[knot]),
                ["spacing_spread_ppm"] = Rounded(learned.Isotopes[(int)IsotopeClass.Major].SpacingSpreadPpm[knot]),
                ["isotope_detection"] = Rounded(learned.Isotopes[(int)IsotopeClass.Major].Detection[knot]),
                ["log_ratio_bias"] = Rounded(learned.Isotopes[(int)IsotopeClass.Major].RatioBias[knot]),
                ["log_ratio_spread"] = Rounded(learned.Isotopes[(int)IsotopeClass.Major].RatioSpread[knot]),
                ["isotope_spread_seconds"] = Rounded(learned.IsotopeLinks.TimeSpreadSeconds[knot]),
                ["adduct_spread_seconds"] = Rounded(learned.AdductLinks.TimeSpreadSeconds[knot]),
            }),
        };
}
