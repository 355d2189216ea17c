using Ionweave.Tests.Support;
using static Ionweave.Tests.Formats.Features.TableText;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class InputTests : IDisposable
{
    private readonly Workspace space = new();

    [Fact]
    public async Task ListWithoutFormulas_NamesFeaturesByMzAndTime_AndSkippedRowsAreListed()
    {
        var table = space.Write("t.csv", With("id", row => $"F{row}") + "300.3,,5000,7000,late\n");
        var list = space.Write(
            "list.csv",
            $"name,mz,rt (s),polarity\nhit,{Mz(1) + 0.0001},{Seconds(1) + 5},\nelsewhere,{Mz(2)},{Seconds(2) + 90},\n"
                + $"other mode,{Mz(3)},{Seconds(3)},neg\nuntimed,{Mz(4)},,\n"
        );
        var outcome = await space.RunAsync("annotate", table, "--polarity", "positive", "--db", list);
        var named = Assert.Single(outcome.Rows("features.tsv"), row => row["name"].Length > 0);
        Assert.Equal(
            ("F1", "hit", "", -5),
            (named["feature_id"], named["name"], named["formula"], named.Number("listed_rt_error_seconds"))
        );
        Assert.Equal(["62", "5"], outcome.Rows("skipped.tsv").Select(row => row["line"]));
    }

    [Fact]
    public async Task CrowdOfOneMass_IsRefusedByMetAssign_UnlessItMatchesNothing()
    {
        var database = space.Write("db.csv", "formula\nC6H12O6\n");
        var refused = await AnnotateAsync(181.0707);
        Assert.Equal(2, refused.Status);
        Assert.Contains("1,500 features near m/z 181.0707", refused.Messages);
        Assert.Equal(0, (await AnnotateAsync(777.7777)).Status);

        Task<Outcome> AnnotateAsync(double mz)
        {
            var rows = Enumerable.Range(0, 1500).Select(row => $"{mz},{300 + (row / 10.0)},{Intensity(row, 0)}\n");
            var table = space.Write("t.csv", "mz,rt,a\n" + string.Concat(rows));
            return space.TryAsync("annotate", table, "--polarity", "positive", "--model", "metassign", "--db", database);
        }
    }

    public void Dispose() => space.Dispose();
}
