using System.Diagnostics;
using System.Globalization;
using CsCheck;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class RAndPandasFactAttribute : FactAttribute
{
    public RAndPandasFactAttribute() =>
        Skip =
            Environment.GetEnvironmentVariable("CI") is "true" or "1"
            || (File.Exists("/usr/bin/Rscript") && Directory.Exists("/usr/lib/python3/dist-packages/pandas"))
                ? null
                : "This needs Debian's r-base-core and python3-pandas.";
}

public class ResultLoadingTests
{
    // Each prints every table's size and whether its probabilities are numbers, then the compounds' names.
    private const string R = """
        for (path in commandArgs(TRUE)) {
        {
          table <- read.delim(path)
          cat(nrow(table), ncol(table), as.integer(is.numeric(table$probability)), "\n", sep = " ")
        }
        }
        cat(table$name, sep = "\n")
        """;
    private const string Pandas = """
        import sys, pandas
        for path in sys.argv[1:]:
            table = pandas.read_csv(path, sep="\t")
            print(*table.shape, int("probability" in table and table["probability"].dtype.kind in "fi"))
        print(*table["name"], sep="\n")
        """;

    [RAndPandasFact]
    public async Task Tables_LoadInRAndPandas_WithEveryNameAsText()
    {
        string[] names = ["=cmd()", "@SUM(A1)", "+x", "<script>", "5'-AMP #1", "3\"-x", "\"quoted\"", "β-alanine", "back\\", "a, b; c"];
        using var space = new Workspace();
        var database = string.Concat(names.Select((name, i) => $"\"{name.Replace("\"", "\"\"")}\",C{i + 6}H{(2 * i) + 12}O6\n"));
        var features = string.Concat(names.Select((_, i) => $"{181.07066 + (14.01565 * i)},{300 + (20 * i)},{1e6 + i}\n"));
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", "mz,rt,a\n" + features),
            "--polarity",
            "positive",
            "--db",
            space.Write("db.csv", $"name,formula\n{database}=x,CR\n")
        );

        var tables = Directory.GetFiles(outcome.Folder, "*.tsv").OrderBy(path => Path.GetFileName(path) == "compounds.tsv").ToArray();
        var sizes = tables
            .Select(File.ReadAllLines)
            .Select(lines =>
                $"{lines.Length - 1} {lines[0].Count('\t') + 1} "
                + $"{(lines.Length > 1 && lines[0].Split('\t').Contains("probability") ? 1 : 0)}"
            );
        foreach (
            var printed in new[]
            {
                Run("/usr/bin/Rscript", [space.Write("load.R", R), .. tables]),
                Run("/usr/bin/python3", [space.Write("load.py", Pandas), .. tables]),
            }
        )
        {
            Assert.Equal(sizes, printed[..tables.Length]);
            Assert.Equal(names.Select(name => name[0] is '=' or '@' or '+' ? $"'{name}" : name).Order(), printed[tables.Length..].Order());
        }
    }

    [Fact]
    public void Numbers_AreWrittenAsTheFrameworkRoundsThem() =>
        Gen.Select(Gen.Int[-99_999_999, 99_999_999], Gen.Int[-14, -3], Gen.Int[1, 9])
            .ForAll(20_000, drawn =>
            {
                var value = drawn.Item1 * Math.Pow(10, drawn.Item2);
                var decimals = drawn.Item3;
                var expected = (Math.Round(value, decimals) + 0.0)
                    .ToString($"F{decimals}", CultureInfo.InvariantCulture)
                    .TrimEnd('0')
                    .TrimEnd('.');
                Assert.Equal(expected, TableWriter.Format(value, decimals, new char[TableWriter.MaxNumberLength]).ToString());
            });

    private static string[] Run(string program, string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, Environment = { ["LC_ALL"] = "C.UTF-8" } }
        );
        var printed = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return printed.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
