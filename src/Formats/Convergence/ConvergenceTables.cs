using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Studies.Convergence;

namespace Ionweave.Formats.Convergence;

/// <summary>The tables of a convergence study. Only <c>efficiency.tsv</c> depends on the machine.</summary>
internal sealed class ConvergenceTables(FeatureTable table, int[] rowOfPeak, StudyResult result)
{
    private const int Decimals = 6;
    private const int EssDecimals = 2;

    private static readonly string[] EstimateColumns = ["mean", "r_hat", "ess_bulk", "ess_tail", "mcse"];

    private readonly StudyDesign design = result.Design;

    public static string Name(QuantityKind kind) =>
        kind switch
        {
            QuantityKind.LogWeight => "log_weight",
            QuantityKind.Compound => "compound",
            _ => "feature",
        };

    /// <summary>The quantity in words.</summary>
    public string Label(Studied studied)
    {
        var (kind, peak, formula, detail) = studied.Quantity;
        var row = peak < 0 ? -1 : rowOfPeak[peak];
        var what = $"{(formula.Length > 0 ? formula : "an unknown compound")} {detail}".TrimEnd();
        return kind == QuantityKind.LogWeight ? $"log weight of shard {studied.Shard + 1}"
            : row < 0 ? what
            : kind == QuantityKind.Compound ? $"{what} near feature {table.Ids[row]}"
            : $"feature {table.Ids[row]} is {what}";
    }

    public void WriteQuantities(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [
                "variable",
                "kind",
                "shard",
                "feature_id",
                "rt_seconds",
                "formula",
                "detail",
                .. EstimateColumns,
                "sweeps_needed",
                "chains_agree",
            ]
        );
        foreach (var studied in result.Quantities.Where(studied => studied.Final.Varies))
        {
            var (kind, peak, formula, detail) = studied.Quantity;
            writer.Text(studied.Variable).Text(Name(kind)).Number(studied.Shard + 1);
            if (peak >= 0)
                writer.Text(table.Ids[rowOfPeak[peak]]).Number(table.RtSeconds[rowOfPeak[peak]], 3);
            else
                writer.Blank(2);
            Write(writer.Text(formula).Text(detail), studied.Final)
                .Number(studied.IsProbability ? studied.Final.SweepsNeeded(design.Sweeps, design.TargetMcse) : double.NaN)
                .Flag(!studied.Final.HasFailed)
                .EndRow();
        }
    }

    public void WriteWorst(Stream stream)
    {
        using var writer = new TableWriter(stream, ["variable", "quantity", "sweeps", .. EstimateColumns]);
        foreach (var (studied, _) in result.Traces)
        {
            for (var length = 0; length < design.LengthCount; length++)
            {
                Write(writer.Text(studied.Variable).Text(Label(studied)).Number(design.SweepsAt(length)), studied.ByLength[length])
                    .EndRow();
            }
        }
    }

    public void WriteLengths(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            ["kind", "sweeps", "varying", "failed", "max_r_hat", "median_r_hat", "min_ess", "median_ess", "max_mcse"]
        );
        foreach (var summary in result.Lengths)
        {
            writer
                .Text(Name(summary.Kind))
                .Number(summary.Sweeps)
                .Number(summary.Varying)
                .Number(summary.Failed)
                .Number(summary.MaxRHat, Decimals)
                .Number(summary.MedianRHat, Decimals)
                .Number(summary.MinEss, EssDecimals)
                .Number(summary.MedianEss, EssDecimals)
                .Number(summary.MaxMcse, Decimals)
                .EndRow();
        }
    }

    public void WriteEfficiency(Stream stream)
    {
        using var writer = new TableWriter(stream, ["kind", "cpu_seconds", "min_ess_per_cpu_second", "median_ess_per_cpu_second"]);
        foreach (var summary in result.AtFullLength)
        {
            writer
                .Text(Name(summary.Kind))
                .Number(result.CpuSeconds, 3)
                .Number(summary.MinEss / result.CpuSeconds, 3)
                .Number(summary.MedianEss / result.CpuSeconds, 3)
                .EndRow();
        }
    }

    /// <summary>The draws after the warm-up, as a <c>draws_df</c> of R's posterior package.</summary>
    public void WriteDraws(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [".chain", ".iteration", ".draw", .. result.Traces.Select(traced => traced.Studied.Variable)],
            ','
        );
        var kept = design.Draws / 2;
        for (var chain = 0; chain < design.Chains; chain++)
        {
            for (var draw = 0; draw < kept; draw++)
            {
                writer.Number(chain + 1).Number(draw + 1).Number((chain * kept) + draw + 1);
                foreach (var traced in result.Traces)
                    writer.Number(traced.Draw(chain, kept + draw), traced.Studied.IsProbability ? 0 : ChainDraws.LogWeightDecimals);
                writer.EndRow();
            }
        }
    }

    private static TableWriter Write(TableWriter writer, Estimate estimate) =>
        writer
            .Number(estimate.Mean, Decimals)
            .Number(estimate.RHat, Decimals)
            .Number(estimate.BulkEss, EssDecimals)
            .Number(estimate.TailEss, EssDecimals)
            .Number(estimate.Mcse, Decimals);

    public JsonObject Details() =>
        new()
        {
            ["converged"] = result.Verdict == Verdict.Converged,
            ["verdict"] = Words.Lower(result.Verdict),
            ["varying_quantities"] = result.VaryingCount,
            ["failed_quantities"] = result.FailedCount,
            ["stuck_probabilities"] = result.StuckCount,
            ["sweeps_needed"] = result.SweepsNeeded(result.Design.Chains),
            ["sweeps_per_draw"] = result.Design.SweepsPerDraw,
            ["sampling_cpu_seconds"] = Json.Rounded(result.CpuSeconds),
            ["shards"] = Shards(),
        };

    private JsonArray Shards()
    {
        var ofShard = result.Quantities.Where(studied => studied.Final.Varies).ToLookup(studied => studied.Shard);
        return Json.List(Enumerable.Range(0, result.Shards), shard => new JsonObject
        {
            ["varying_quantities"] = ofShard[shard].Count(),
            ["failed_quantities"] = ofShard[shard].Count(studied => studied.Final.HasFailed),
        });
    }
}
