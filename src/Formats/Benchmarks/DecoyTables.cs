using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Formats.Benchmarks;

internal static class DecoyTables
{
    public const string CheckName = "fdr_check.tsv";

    private static ReadOnlySpan<byte> Start => "id\tname\tformula\nDECOY"u8;

    /// <summary>Whether a file is one that <see cref="WriteDatabase"/> wrote, or holds nothing.</summary>
    public static bool MayReplace(string path)
    {
        using var file = File.OpenRead(path);
        var start = new byte[Start.Length];
        return Start.StartsWith(start.AsSpan(0, file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)));
    }

    public static void WriteDatabase(Stream stream, Formula[] decoys, IReadOnlyDictionary<Formula, string> names)
    {
        using var writer = new TableWriter(stream, ["id", "name", "formula"]);
        foreach (var (index, formula) in decoys.Index())
        {
            writer
                .Text($"DECOY{index + 1}")
                .Text($"decoy {names.GetValueOrDefault(formula) ?? formula.ToString()}")
                .Text(formula.ToString())
                .EndRow();
        }
    }

    public static void WriteCheck(Stream stream, FdrPoint[] points)
    {
        using var writer = new TableWriter(
            stream,
            ["q_value", "listed", "decoys", "claimed_fdr", .. BenchmarkTables.WithInterval("estimated_fdr")]
        );
        foreach (var point in points)
        {
            writer
                .Number(point.QValue, 6)
                .Number(point.Listed)
                .Number(point.Decoys)
                .Number(point.Claimed, 4)
                .Estimate(point.Estimated)
                .EndRow();
        }
    }

    public static void CheckOutput(string path, InputLog inputs, bool overwrite)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"--out \"{path}\" is not a file. Name one, such as decoys.tsv.");
        if (inputs.Sources.Any(input => Path.GetFullPath(input.Source.Path) == Path.GetFullPath(path)))
            throw new InputException($"{path} is an input, and would be replaced by the decoys. Choose another --out.");
        if (!overwrite && File.Exists(path) && !MayReplace(path))
            throw new InputException($"{path} holds something other than decoys. Choose another --out, or pass --overwrite.");
    }

    public static void AddCheck(AnnotationOutput result, FdrCheck check, INotices notices)
    {
        var (_, listed, decoys, _, (rate, low, high)) = Array.Find(check.Points, point => point.QValue == 0.05);

        result.Files.Add((CheckName, stream => WriteCheck(stream, check.Points)));
        result.Details["fdr_check"] = new JsonObject
        {
            ["decoys"] = check.Decoys,
            ["listed_at_q5"] = listed,
            ["decoys_at_q5"] = decoys,
            ["estimated_fdr_at_q5"] = Json.Rounded(rate),
            ["calls_at_q5"] = check.Calls,
            ["covered_at_q5"] = check.Covered,
            ["converged"] = check.IsConverged,
        };
        result.Summary.Add(
            (
                "Decoys",
                listed + decoys == 0
                    ? "nothing is called at q <= 0.05 once they are added"
                    : $"{decoys:N0} of {Words.Count(listed + decoys, "call")} at q <= 0.05 "
                        + $"point to a false share of {rate:0.000} (95%: {low:0.000} to {high:0.000})"
            )
        );
        result.Summary.Add(
            ("", $"that covers {check.Covered:N0} of your {Words.Count(check.Calls, "call")}; the others lost their place among the decoys")
        );
        if (low > 0.05)
        {
            notices.Warn(
                $"At q <= 0.05 the decoys point to a false share of {rate:0.00}. "
                    + "Either the q-values claim too much, or the sample holds formulas that the database lacks. "
                    + $"{CheckName} has stricter thresholds."
            );
        }
    }
}
