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
}
