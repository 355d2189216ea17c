using Ionweave.Chemistry;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class BothModesTests : IDisposable
{
    private static readonly TwoModeStudy Study = new();

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task CompoundOfBothModes_IsOneInstanceAndOneQuantity()
    {
        var result = await space.RunAsync(Job(Study));
        var modes = result.Run["modes"];
        Assert.Equal(TwoModeStudy.OffsetSeconds, (double)modes["offset_seconds"], 0.5);
        Assert.True((bool)modes["uses_correlation"]);

        var features = result.Rows("features.tsv").ToDictionary(row => (row["polarity"], row["feature_id"]));
        var joined = result
            .Rows("instances.tsv")
            .Where(row => row.Number("probability") > 0.5 && row["other_mode_feature_id"] != "")
            .ToArray();
        Assert.Equal(TwoModeStudy.InBoth.Order(), joined.Select(row => row["formula"]).Order());
        Assert.All(joined, row =>
        {
            Assert.Equal(row["group_id"], features[(row["polarity"], row["anchor_feature_id"])]["group_id"]);
            Assert.Equal(
                row["group_id"],
                features[(row["polarity"] == "positive" ? "negative" : "positive", row["other_mode_feature_id"])]["group_id"]
            );
        });
        Assert.All(features.Values.Where(row => row["parent_feature_id"] != ""), row =>
            Assert.Equal(row["group_id"], features[(row["polarity"], row["parent_feature_id"])]["group_id"])
        );
        Assert.All(result.Rows("annotations.tsv"), row => Assert.Equal(row["polarity"] == "positive", row["adduct"].EndsWith('+')));
        Assert.Distinct(result.Rows("compounds.tsv").Select(row => row["formula"]));
        var quantities = result.Rows("quantities.tsv");
        Assert.All(quantities.GroupBy(row => row["formula"], row => row.Number("rt_seconds")), times =>
            Assert.All(times.Zip(times.Skip(1)), next => Assert.True(next.Second - next.First > 2 * TwoModeStudy.OffsetSeconds))
        );
        Assert.All(quantities, row => Assert.Equal(row["formula"], features[(row["polarity"], row["feature_id"])]["formula"]));
        Assert.Contains("polarity", result.Rows("followup.tsv")[0].Keys);
        Assert.Equal(20, result.Rows("samples.tsv").DistinctBy(row => (row["polarity"], row["sample"])).Count());
        foreach (var mode in (string[])["positive", "negative"])
        {
            var lines = File.ReadAllLines(Path.Combine(result.Folder, $"results-{mode}.mztab"));
            Assert.Contains(lines, line => line.Contains($"{mode} scan"));
            Assert.Equal(
                features.Keys.Count(key => key.Item1 == mode),
                lines.Count(line => line.StartsWith("SMF", StringComparison.Ordinal))
            );
        }
    }

    [Fact]
    public async Task OtherMode_RaisesWhatItShows_AndPunishesNothingThatItLacks()
    {
        var job = Job(Study);
        var both = (await space.RunAsync(job)).Rows("compounds.tsv").ToDictionary(row => row["formula"]);
        var alone = (await space.RunAsync(["annotate", job[2], "--polarity", "positive", .. job[5..]])).Beliefs;
        var doubtful = TwoModeStudy.InBoth.Where(formula => alone[formula] < 0.999).ToArray();
        Assert.True(doubtful.Length >= 5, $"{doubtful.Length}");
        Assert.All(doubtful, formula => Assert.True(1 - both[formula].Number("probability") < (1 - alone[formula]) / 3, formula));
        var raised = doubtful.Count(formula => 1 - both[formula].Number("probability_positive") < (1 - alone[formula]) / 3);
        Assert.True(raised > doubtful.Length / 2, "The positive mode's own features gain too.");
        Assert.All(TwoModeStudy.Formulas.Where((_, index) => index % 5 == 4), formula =>
            Assert.Equal(alone[$"{formula}"], both[$"{formula}"].Number("probability"), 0.03)
        );
    }

    [Fact]
    public async Task TwoColumns_AreJoinedByFormulaAlone_WithOneQuantityEach()
    {
        var result = await space.RunAsync(Job(new TwoModeStudy(hasTwoColumns: true)));
        Assert.Contains("two columns", result.Messages);
        Assert.Contains("two columns", File.ReadAllText(Path.Combine(result.Folder, "report.html")));
        Assert.All(result.Rows("instances.tsv"), row => Assert.Equal("", row["other_mode_feature_id"]));
        Assert.Distinct(result.Rows("quantities.tsv").Select(row => row["formula"]));
        Assert.True(TwoModeStudy.InBoth.Count(formula => result.Beliefs[formula] > 0.9) > 24);
    }

    [Fact]
    public async Task SamplesOfOneNameThatDoNotCorrelate_AreNotTrusted()
    {
        var result = await space.RunAsync(Job(new TwoModeStudy(hasSameSamples: false)));
        Assert.True((bool)result.Run["modes"]["shared_chromatography"] && !(bool)result.Run["modes"]["uses_correlation"]);
        Assert.Contains("not the same in both modes", result.Messages);
    }

    [Fact]
    public async Task TableWithAPolarityColumn_IsTheSameStudy_AndARunCanBeRepeated()
    {
        var job = Job(Study);
        var apart = await space.RunAsync(job);
        var mixed = await space.RunAsync(["annotate", space.Write("mixed.csv", Study.Mixed()), .. job[5..]]);
        Assert.Equal(apart.Tables, mixed.Tables);
        foreach (var run in (Outcome[])[apart, mixed])
            Assert.Equal(apart.Tables, (await space.RunAsync("annotate", "--settings", Path.Combine(run.Folder, "run.json"))).Tables);
    }

    [Theory]
    [InlineData("mass")]
    [InlineData("network")]
    [InlineData("metassign")]
    public async Task EveryModel_TakesBothModes(string model)
    {
        var result = await space.RunAsync([.. Job(Study), "--model", model]);
        Assert.True(TwoModeStudy.InBoth.Count(formula => result.Beliefs.GetValueOrDefault(formula) > 0.1) > 20);
        foreach (var table in Directory.GetFiles(result.Folder, "*.tsv").Select(File.ReadAllLines))
        {
            Assert.True(!table[0].Contains("feature_id") || table[0].Contains("polarity"), table[0]);
            Assert.Single(table.DistinctBy(line => line.Count('\t')));
        }
    }

    [Fact]
    public async Task TablesWithoutIntensities_AreAnnotatedByMass()
    {
        var job = Job(Study);
        foreach (var table in (string[])[job[2], job[4]])
            File.WriteAllLines(table, [.. File.ReadLines(table).Select(line => string.Join(',', line.Split(',')[..3]))]);
        Assert.NotEmpty((await space.RunAsync([.. job, "--model", "mass"])).Beliefs);
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 4)]
    public async Task StandardsOfThePositiveMode_ReachTheNegativeOneOnlyOnTheSameColumn(bool hasTwoColumns, int level)
    {
        var job = Job(new TwoModeStudy(hasTwoColumns));
        var first = (await space.RunAsync(job)).Rows("features.tsv").Where(row => row["confidence_level"] == "4" && row["role"] == "ion");

        // One standard is listed at its negative time, as chance may have it on another column.
        var chance = first.First(row =>
            row["polarity"] == "negative" && !first.Any(other => other != row && other["formula"] == row["formula"])
        );
        var seconds = chance.Number("rt_seconds") - (hasTwoColumns ? 0 : TwoModeStudy.OffsetSeconds);
        var standards = first.Where(row => row["polarity"] == "positive").Select(row => $"{row["formula"]},{row["rt_seconds"]}\n");
        var database = space.Write("times.csv", $"formula,rt_seconds\n{chance["formula"]},{seconds}\n{string.Concat(standards)}");
        var result = await space.RunAsync([.. job[..6], database, .. job[7..], "--rt-error", "1"]);
        Assert.Contains("do not suit the negative mode", result.Messages);
        var instance = result
            .Rows("instances.tsv")
            .Where(row => row["formula"] == chance["formula"])
            .MaxBy(row => row.Number("probability"));
        Assert.Equal(level, instance.Number("confidence_level"));
    }

    [Fact]
    public async Task RunsOnOneSide_AreAlignedBesideATableOnTheOther()
    {
        var job = Job(Study);
        var folder = Directory.CreateDirectory(space.At("runs")).FullName;
        var cells = File.ReadAllLines(job[4]).Select(line => line.Split(',')).ToArray();
        for (var sample = 1; sample <= 10; sample++)
        {
            File.WriteAllLines(
                Path.Combine(folder, $"S{sample}_neg.csv"),
                cells.Select(row => string.Join(',', [.. row[..3], row[2 + sample]]))
            );
        }
        var sheet = space.Write(
            "sheet.csv",
            "sample,type\nS1,blank\n" + string.Concat(Enumerable.Range(2, 9).Select(n => $"S{n},sample\n"))
        );
        var result = await space.RunAsync([.. job[..4], folder, .. job[5..], "--samples", sheet, "--check-fdr", "formulas"]);
        Assert.DoesNotContain("samples differ", result.Messages);
        Assert.True((bool)result.Run["modes"]["uses_correlation"] && (int)result.Run["fdr_check"]["calls_at_q5"] > 40);
        Assert.Equal(2, result.Rows("samples.tsv").Count(row => row["type"] == "blank"));
        Assert.Equal(["negative"], result.Rows("feature_map.tsv").Select(row => row["polarity"]).Distinct());
        Assert.Equal(result.Rows("features.tsv").Count, result.Rows("aligned.tsv").Count);
    }

    [Fact]
    public async Task SamplesThatDiffer_AreNamed_AndEachKeepsItsColumn()
    {
        var job = Job(Study);
        space.Write("negative.csv", Study.Table(Polarity.Negative).Replace("S10\n", "extra\n"));
        var result = await space.RunAsync([.. job, "--model", "network"]);
        Assert.Contains("\"S10\" only in the positive mode; \"extra\" only in the negative mode", result.Messages);
        Assert.All(result.Rows("quantities.tsv"), row => Assert.Equal("NA", row[row["polarity"] == "positive" ? "extra" : "S10"]));
    }

    [Theory]
    [InlineData("--positive N --negative P", "swapped")]
    [InlineData("--positive P --negative P", "given for both modes")]
    [InlineData("--positive P", "go together")]
    [InlineData("--positive P --negative N --polarity positive", "Leave out --polarity")]
    [InlineData("P --positive P --negative N", "belongs to neither mode")]
    [InlineData("P", "no column that gives each feature's polarity")]
    [InlineData("P N", "Give --polarity")]
    [InlineData("", "No feature table is named")]
    [InlineData("U", "\"x\" has no polarity")]
    [InlineData("--positive P --negative M --samples T", "lines 2 and 3 give them different types")]
    [InlineData("--positive P --negative N --adducts A", "lists no negative adducts")]
    [InlineData("--positive P --negative N --samples S", "line 2: neither mode has the sample \"S77\"")]
    public async Task BadInput_NamesItsCause_AndLeavesNoFolder(string arguments, string message)
    {
        var job = Job(Study);
        var files = new Dictionary<string, string>
        {
            ["P"] = job[2],
            ["N"] = job[4],
            ["U"] = space.Write("unmarked.csv", Study.Mixed().Replace("\nneg,f1,", "\n,x,")),
            ["M"] = space.Write("named.csv", Study.Table(Polarity.Negative, "S{0}_neg")),
            ["T"] = space.Write("types.csv", "sample,type\nS1,blank\nS1_neg,sample\n"),
            ["A"] = space.Write("adducts.txt", "[M+H]+\n"),
            ["S"] = space.Write("sheet.csv", "sample,type\nS77,blank\n"),
        };
        var words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => files.GetValueOrDefault(word, word));
        var result = await space.TryAsync(["annotate", .. words]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Messages);
        Assert.False(Directory.Exists(result.Folder));
    }

    private string[] Job(TwoModeStudy study) =>
        [
            "annotate",
            "--positive",
            space.Write("positive.csv", study.Table(Polarity.Positive)),
            "--negative",
            space.Write("negative.csv", study.Table(Polarity.Negative)),
            "--db",
            space.Write("db.csv", TwoModeStudy.Database),
            "--flat-prior",
            "--sweeps",
            "64",
        ];
}
