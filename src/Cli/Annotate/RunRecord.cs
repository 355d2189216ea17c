using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Features;
using Ionweave.Inference.Joint;
using Ionweave.Inference.Results;
using Ionweave.Inference.Sharding;

namespace Ionweave.Cli.Annotate;

/// <summary>Describes a run: in full for <c>run.json</c>, and in the few lines that tell its job from any other.</summary>
internal sealed class RunRecord(AnnotateRequest request, AnnotateInputs inputs)
{
    public const int FormatVersion = 1;

    /// <summary>Inputs count by content, so moving a file does not stop a run from resuming.</summary>
    public string[] JobLines() =>
        [
            "command: annotate",
            $"the version of Ionweave: {Application.Version}",
            .. Settings().Select(setting => $"--{setting.Name.Replace('_', '-')}: {setting.Value}"),
            .. inputs
                .Sources.GroupBy(input => input.Role)
                .Select(role => $"the {role.Key} file: {string.Join(' ', role.Select(input => input.Source.Sha256))}"),
        ];

    public void Write(Stream stream, AnnotationOutcome outcome, JobMonitor monitor, double readSeconds, string[] warnings)
    {
        var table = inputs.Features.Table;
        var run = new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["version"] = Application.Version,
            ["command"] = "annotate",
            ["settings"] = new JsonObject(Settings().Select(setting => KeyValuePair.Create(setting.Name, setting.Json))),
            ["inputs"] = List(
                inputs.Sources,
                input => new JsonObject
                {
                    ["role"] = input.Role,
                    ["path"] = input.Source.Path,
                    ["bytes"] = input.Source.Bytes,
                    ["sha256"] = input.Source.Sha256,
                }
            ),
            ["layout"] = inputs.Features.Layout,
            ["features"] = table.Count,
            ["samples"] = List(table.Samples, name => name),
            ["formulas"] = inputs.Study.Candidates.Length,
            ["skipped_database_rows"] = inputs.Skipped.Length,
            ["adducts"] = List(inputs.Study.Ions, ion => ion.Adduct.Name),
            ["converged"] = outcome.IsConverged,
            ["warnings"] = List(warnings, warning => warning),
            ["learned"] = outcome.Learned is { } learned ? Learned(learned) : null,
            ["shards"] = List(outcome.Shards, Shard),
            ["timings"] = Timings(monitor, readSeconds),
        };
        using var writer = new Utf8JsonWriter(
            stream,
            new JsonWriterOptions
            {
                Indented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        );
        run.WriteTo(writer);
    }

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];

    private static JsonNode? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 4) : null;

    private static JsonObject Shard(SolvedShard shard) =>
        new()
        {
            ["rt_seconds"] = new JsonArray(Rounded(shard.Plan.FromSeconds), Rounded(shard.Plan.ToSeconds)),
            ["neutral_mass"] = new JsonArray(Rounded(shard.Plan.FromNeutralMass), Rounded(shard.Plan.ToNeutralMass)),
            ["components"] = shard.Pieces.Length,
            ["features"] = shard.Plan.Pieces.Sum(piece => piece.Forest.PeakCount),
            ["nodes"] = shard.Plan.Pieces.Sum(piece => piece.Forest.Nodes.Length),
            ["exact"] = shard.Plan.IsExact,
            ["sweeps"] = shard.Pieces.Max(piece => piece.Posterior.Sweeps),
            ["log_weight_r_hat"] = Rounded(shard.Pieces.Select(piece => piece.Posterior.LogWeightRHat).Aggregate(double.MaxNumber)),
            ["converged"] = Array.TrueForAll(shard.Pieces, piece => piece.Posterior.IsConverged),
        };

    private static JsonObject Timings(JobMonitor monitor, double readSeconds) =>
        new()
        {
            ["total_seconds"] = Rounded(monitor.Seconds),
            ["read_seconds"] = Rounded(readSeconds),
            ["serial_seconds"] = Rounded(monitor.Seconds - monitor.BusySeconds - monitor.WaitSeconds),
            ["wait_seconds"] = Rounded(monitor.WaitSeconds),
            ["nodes"] = monitor.Nodes,
            ["retries"] = monitor.Load.Retries,
            ["stages"] = List(
                monitor.Stages,
                stage => new JsonObject
                {
                    ["name"] = stage.Name,
                    ["tasks"] = stage.Tasks,
                    ["resumed"] = stage.Resumed,
                    ["start_seconds"] = Rounded(stage.StartSeconds),
                    ["end_seconds"] = Rounded(stage.EndSeconds),
                    ["sent_bytes"] = stage.SentBytes,
                    ["received_bytes"] = stage.ReceivedBytes,
                    ["task_seconds"] = new JsonObject(
                        monitor
                            .TaskTimes.Where(task => task.Id.Stage == stage.Name)
                            .Select(task => KeyValuePair.Create(task.Id.ToString(), Rounded(task.Seconds)))
                    ),
                }
            ),
        };

    private (string Name, object Value, JsonNode? Json)[] Settings()
    {
        var settings = request.Settings;
        return
        [
            Text("polarity", Options.Lower(request.Polarity)),
            Text("model", Options.Lower(settings.Model)),
            ("flat_prior", settings.FlatPrior, settings.FlatPrior),
            ("ppm", settings.WindowPpm, settings.WindowPpm),
            ("resolution", settings.Resolution, settings.Resolution > 0 ? settings.Resolution : null),
            Text("rt_unit", inputs.Features.Unit == TimeUnit.Seconds ? "s" : "min"),
            ("sample_columns", string.Join('\t', request.SampleColumns), List(request.SampleColumns, name => name)),
            ("chains", settings.Chains, settings.Chains),
            ("sweeps", settings.Sweeps, settings.Sweeps),
            ("max_sweeps", settings.MaxSweeps, settings.MaxSweeps > 0 ? settings.MaxSweeps : null),
            ("seed", settings.Seed, settings.Seed),
            ("unsharded", settings.Limits == ShardLimits.Unsharded, settings.Limits == ShardLimits.Unsharded),
        ];

        static (string, object, JsonNode?) Text(string name, string value) => (name, value, value);
    }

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
            ["further_instances_per_formula"] = Rounded(learned.Presence.FurtherRate),
            ["adducts"] = List(
                inputs.Study.Ions.Index(),
                ion => new JsonObject
                {
                    ["adduct"] = ion.Item.Adduct.Name,
                    ["strongest_share"] = Rounded(learned.AnchorShares[ion.Index]),
                    ["probability"] = Rounded(learned.KnownAdducts.Probabilities[ion.Index]),
                }
            ),
            ["by_mz"] = List(
                learned.Mass.BiasPpm.Index(),
                knot => new JsonObject
                {
                    ["mz"] = Rounded(Math.Exp(learned.Mass.LogMz.Knot(knot.Index))),
                    ["bias_ppm"] = Rounded(knot.Item),
                    ["bias_sd_ppm"] = Rounded(Math.Sqrt(learned.Mass.BiasVariance[knot.Index])),
                }
            ),
            ["by_intensity"] = List(
                Enumerable.Range(0, learned.Intensity.Count),
                knot => new JsonObject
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
                }
            ),
        };
}
