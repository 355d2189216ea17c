using Ionweave.Inference.Data;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The precision of each compound's probability, and each shard with the traces of its chains.</summary>
internal static class ReportConvergence
{
    private const int MaxChains = 8;
    private const int MaxTracePoints = 256;

    public static Block?[] Build(ReportData data)
    {
        var shards = data.Input.Shards;
        if (Array.TrueForAll(shards, shard => shard.IsExact))
            return [];
        var compounds = data.Annotation.Compounds;
        var sampled = Rows.Where(compounds.Length, row => !double.IsNaN(compounds[row].Precision.RHat));
        return
        [
            new Paragraph(
                $"The draws of {sampled.Length:N0} of the {compounds.Length:N0} formulas varied; "
                    + "the others were computed exactly or never changed. "
                    + $"A formula has converged at an R-hat of at most {Precision.MaxRHat} "
                    + $"and a Monte Carlo error of at most {Precision.MaxCompoundMcse}."
            ),
            .. ReportDoubts.Build(data),
            sampled.Length == 0
                ? null
                : new Panels(
                    Scatter("Agreement between chains", "R-hat", precision => precision.RHat, Precision.MaxRHat),
                    Scatter("Monte Carlo error", "MCSE", precision => precision.Mcse, Precision.MaxCompoundMcse)
                ),
            Shards([
                .. shards.Where(shard => !shard.IsConverged),
                .. shards.Where(shard => shard is { IsConverged: true, IsExact: false }),
                .. shards.Where(shard => shard is { IsConverged: true, IsExact: true }),
            ]),
        ];

        Plot Scatter(string title, string label, Func<Precision, double> value, double limit) =>
            new(title, new Axis("Probability", Min: 0, Max: 1), label, Points(isConverged: true, value), Points(isConverged: false, value))
            {
                Guides = [Guide.Horizontal(limit, "limit")],
                HeightPixels = 260,
            };

        Series Points(bool isConverged, Func<Precision, double> value)
        {
            var rows = Array.FindAll(sampled, row => compounds[row].Precision.IsConverged == isConverged);
            return Series.Points(
                isConverged ? "Converged" : "Not converged",
                ReportData.Of(rows, row => compounds[row].Probability),
                ReportData.Of(rows, row => value(compounds[row].Precision))
            ) with
            {
                Tone = isConverged ? Tone.Blue : Tone.Red,
                Links = new RowLinks(data.Compounds, rows),
            };
        }
    }

    private static string State(ShardSummary shard) =>
        shard.IsExact ? "exact"
        : shard.IsConverged ? "converged"
        : "not converged";

    private static Table Shards(ShardSummary[] shards) =>
        new("Shards, unconverged first", shards.Length)
        {
            VisibleRows = 6,
            Columns =
            [
                Column.Text("Shard", row => Bounds(shards[row])),
                Column.Text("State", row => State(shards[row])),
                Column.Number("Features", row => shards[row].Features),
                Column.Number("Components", row => shards[row].Components) with
                {
                    Help = "Parts that are independent of each other.",
                },
                Column.Number("Sweeps", row => shards[row].Sweeps) with
                {
                    Help = "Of the longest stretch of a chain.",
                },
                Column.Number("R-hat", row => shards[row].LogWeightRHat, 3) with
                {
                    Help = "Of the log weight, in the worst component.",
                },
            ],
            Details = [Traces(shards)],
        };

    private static string Bounds(ShardSummary shard)
    {
        var time = double.IsFinite(shard.ToSeconds - shard.FromSeconds) ? $"{shard.FromSeconds:0} to {shard.ToSeconds:0} s" : "All times";
        return double.IsFinite(shard.ToNeutralMass - shard.FromNeutralMass)
            ? $"{time}, {shard.FromNeutralMass:0} to {shard.ToNeutralMass:0} Da"
            : time;
    }

    private static Plot? Traces(ShardSummary[] shards)
    {
        var chains = new List<Series>();
        for (var chain = 0; chain < MaxChains && Array.Exists(shards, shard => chain < shard.LogWeights.Length); chain++)
        {
            List<double> draws = [];
            List<double> weights = [];
            var owners = new List<int>();
            for (var row = 0; row < shards.Length; row++)
            {
                var trace = chain < shards[row].LogWeights.Length ? shards[row].LogWeights[chain] : [];
                for (var draw = 0; draw < trace.Length; draw += (trace.Length + MaxTracePoints - 1) / MaxTracePoints)
                {
                    draws.Add(draw + 1);
                    weights.Add(Math.Round(trace[draw], 1));
                    owners.Add(row);
                }
            }

            chains.Add(Series.Line($"Chain {chain + 1}", draws.ToArray(), weights.ToArray()) with { Owners = owners.ToArray() });
        }

        return chains.Count == 0
            ? null
            : new Plot("Traces", "Draw", "Log weight", chains)
            {
                HeightPixels = 240,
                Caption =
                    "The first stretch of each chain. "
                    + "Chains that mix well overlap; the components in which they did not were then sampled for longer.",
            };
    }
}
