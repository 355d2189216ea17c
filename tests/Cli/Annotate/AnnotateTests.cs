using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class AnnotateTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task ReadmeCommand_WritesConsistentTablesWithTheContractsColumns()
    {
        var command = File.ReadLines(Path.Combine(SharedData.Repository, "README.md"))
            .First(line => line.StartsWith("dotnet run", StringComparison.Ordinal));
        Assert.EndsWith("-- annotate examples/features.csv --polarity positive --out results", command);
        var result = await space.AnnotateExampleAsync();
        string[] headers =
        [
            "feature_id mz rt_seconds formula name adduct isotopologue probability ppm_error group_id",
            "feature_id rank formula adduct isotopologue probability mass_only_probability ppm_error",
            "formula compound_ids name probability q_value rt_seconds feature_count r_hat ess mcse",
            "group_id formula rt_seconds compound_ids name probability",
        ];
        Assert.All(result.Tables.Zip(headers), table => Assert.StartsWith(table.Second.Replace(' ', '\t'), table.First));
        Assert.All(["format_version", "version", "settings", "inputs", "shards", "timings"], key => Assert.NotNull(result.Run[key]));
        Assert.True((bool)result.Run["converged"]);

        var features = result.Rows("features.tsv");
        var beliefs = result.Beliefs;
        Assert.Equal(Enumerable.Range(1, 2000).Select(number => $"F{number}"), features.Select(row => row["feature_id"]));
        Assert.All(result.Rows("annotations.tsv").GroupBy(row => row["feature_id"]), calls =>
            Assert.InRange(calls.Sum(row => row.Number("probability")), 0, 1.0001)
        );
        var instances = result.Rows("instances.tsv").ToDictionary(row => row["group_id"], row => row["formula"]);
        Assert.All(features.Where(row => row["formula"] != ""), row =>
        {
            Assert.Equal(row["formula"], instances[row["group_id"]]);
            Assert.True(row.Number("probability") <= beliefs[row["formula"]] + 0.1);
        });
        Assert.Contains(features, row => row["status"] == "unknown" && row["isotopologue"] == "13C" && row["adduct"] == "[M+Na]+");
        var qValues = result.Rows("compounds.tsv").Select(row => row.Number("q_value")).ToList();
        Assert.Equal(qValues.Order(), qValues);
        Assert.Equal(1 - beliefs.Values.Average(), qValues[^1], 1e-5);
    }

    [Fact]
    public async Task Example_IsWhatSimulateWrites()
    {
        var simulated = await space.RunAsync("simulate", "--features", "2000", "--samples", "6", "--polarity", "positive");
        Assert.Equal(File.ReadAllText(Workspace.Example), File.ReadAllText(Path.Combine(simulated.Folder, "features.csv")));
    }

    [Fact]
    public async Task OneSeed_GivesTheSameBytesOnAnyThreads_AndAnotherSeedOrOneShardNearlyTheSame()
    {
        var one = await space.AnnotateExampleAsync("--threads", "1");
        Assert.Equal(one.Tables, (await space.AnnotateExampleAsync("--threads", "7")).Tables);
        var reseeded = await space.AnnotateExampleAsync("--seed", "2");
        Assert.NotEqual(one.Tables, reseeded.Tables);
        foreach (
            var (first, second) in new[]
            {
                (one.Beliefs, reseeded.Beliefs),
                (one.Beliefs, (await space.AnnotateExampleAsync("--unsharded")).Beliefs),
            }
        )
        {
            Assert.All(first.Keys.Union(second.Keys), formula =>
                Assert.Equal(first.GetValueOrDefault(formula), second.GetValueOrDefault(formula), 0.08)
            );
        }
    }

    [Fact]
    public async Task OrderOfRows_ChangesNoCompound()
    {
        var lines = File.ReadAllLines(Workspace.Example);
        var reversed = space.Write("reversed.csv", string.Join('\n', [lines[0], .. Enumerable.Reverse(lines[1..])]));
        Assert.Equal(
            (await space.AnnotateExampleAsync()).Tables[2],
            (await space.RunAsync("annotate", reversed, "--polarity", "positive")).Tables[2]
        );
    }

    [Fact]
    public async Task ChainsCutShort_AreFlaggedInTheirRows()
    {
        var study = (await space.RunAsync("simulate", "--features", "3000", "--samples", "1", "--polarity", "positive")).Folder;
        string[] job = ["annotate", $"{study}/features.csv", "--db", $"{study}/db.tsv", "--polarity", "positive", "--sweeps", "16"];
        var result = await space.RunAsync([.. job, "--max-sweeps", "16"]);
        Assert.Contains("had not converged", result.Messages);
        Assert.False((bool)result.Run["converged"]);
        Assert.Contains(result.Rows("features.tsv"), row => row["converged"] == "FALSE");
        Assert.True((bool)(await space.RunAsync([.. job, "--max-sweeps", "16384"])).Run["converged"]);
    }

    [Fact]
    public async Task OtherPolarity_GetsAWarning()
    {
        Assert.Contains(
            "looks like positive mode",
            (await space.RunAsync("annotate", Workspace.Example, "--polarity", "negative")).Messages
        );
        Assert.DoesNotContain("warning", (await space.AnnotateExampleAsync()).Messages);
    }

    [Theory]
    [InlineData("mz,rt,intensity\n181.0707,300,1000\n", "joint", "C6H12O6")]
    [InlineData("mz,rt\n181.0707,300\n", "mass", "C6H12O6")]
    [InlineData("mz,rt,intensity\n5000.5,0,0\n5000.5,0,7\n", "joint", "")]
    public async Task TinyTable_IsAnnotated(string table, string model, string formula)
    {
        var result = await space.RunAsync(
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "positive",
            "--model",
            model,
            "--db",
            space.Write("db.csv", "formula\nC6H12O6\nR\n")
        );
        Assert.Equal(formula, result.Rows("features.tsv")[0]["formula"]);
        Assert.Equal("3", Assert.Single(result.Rows("skipped.tsv"))["line"]);
    }

    [Theory]
    [InlineData("missing.csv --polarity positive", "missing.csv: there is no such file")]
    [InlineData("EXAMPLE", "--polarity")]
    [InlineData("EXAMPLE --polarity up", "must be positive or negative")]
    [InlineData("EXAMPLE --polarity positive --ppm 0", "--ppm must be a number from")]
    [InlineData("EXAMPLE --polarity positive --chains two", "--chains must be a whole number")]
    [InlineData("EXAMPLE --polarity positive --pmm 3", "\"--pmm\" is not an option")]
    [InlineData("EXAMPLE --polarity positive --adducts ADDUCTS", "line 2: [M-H]- is a negative ion")]
    [InlineData("BARE --polarity positive", "no column of intensities")]
    public async Task BadInput_GetsAMessageAndStatus2AndNoFolder(string arguments, string message)
    {
        var files = new Dictionary<string, string>
        {
            ["EXAMPLE"] = Workspace.Example,
            ["ADDUCTS"] = space.Write("a.txt", "[M+H]+\n[M-H]-\n"),
            ["BARE"] = space.Write("b.csv", "mz,rt,intensity\n100.1,300,0\n"),
        };
        var result = await space.TryAsync([
            "annotate",
            .. arguments.Split(' ').Select(argument => files.GetValueOrDefault(argument, argument)),
        ]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Messages);
        Assert.False(Directory.Exists(result.Folder));
    }

    [Fact]
    public async Task FolderWithOtherWork_IsLeftAlone()
    {
        var notes = space.Write("features.tsv", "mine");
        var foreign = await space.TryAsync("annotate", Workspace.Example, "--polarity", "positive", "--out", space.At(""), "--overwrite");
        Assert.Equal((2, "mine"), (foreign.Status, File.ReadAllText(notes)));

        var first = await space.AnnotateExampleAsync("--model", "mass");
        var tables = first.Tables;
        var changed = await space.TryAsync(
            "annotate",
            Workspace.Example,
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--ppm",
            "3",
            "--out",
            first.Folder
        );
        Assert.Equal(2, changed.Status);
        Assert.Contains("differs in --ppm.", changed.Messages);
        Assert.Contains(
            "would be replaced",
            (
                await space.TryAsync(
                    "annotate",
                    Path.Combine(first.Folder, "features.tsv"),
                    "--polarity",
                    "positive",
                    "--out",
                    first.Folder,
                    "--overwrite"
                )
            ).Messages
        );
        Assert.Equal(tables, first.Tables);
        Assert.NotEqual(
            tables,
            (await space.AnnotateExampleAsync("--model", "mass", "--ppm", "3", "--out", first.Folder, "--overwrite")).Tables
        );
    }
}
