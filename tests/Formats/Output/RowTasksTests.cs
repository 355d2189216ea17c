using System.Text;
using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public class RowTasksTests
{
    [Fact]
    public void AlignedTable_IsFormattedInTasks_RowForRow()
    {
        const int Rows = 1300;
        string[] samples = [.. Enumerable.Range(0, 1000).Select(sample => $"s{sample}")];
        double[] mz = [.. Enumerable.Range(0, Rows).Select(row => row + 0.5)];
        float[] cells = [.. Enumerable.Range(0, Rows * samples.Length).Select(cell => (float)(cell % 1009))];
        var table = new FeatureTable([.. mz.Select((_, row) => $"F{row}")], mz, mz, samples, cells);

        var lines = Lines((stream, tasks) => AlignedRows.WriteAll(stream, table, tasks, row => $"mode{row % 2}"));

        Assert.Equal(string.Join('\t', ["polarity", "feature_id", "mz", "rt_seconds", .. samples]), lines[0]);
        Assert.Equal(
            mz.Select(
                (value, row) =>
                    $"mode{row % 2}\tF{row}\t{value}\t{value}\t"
                    + string.Join('\t', table.IntensitiesOf(row).ToArray().Select(cell => cell > 0 ? $"{cell}" : "NA"))
            ),
            lines[1..]
        );
    }

    [Fact]
    public void FeatureMap_IsFormattedInTasks_InTheOrderOfEachRunsTable()
    {
        const int Rows = 40_000;
        double[] mz = [.. Enumerable.Range(0, Rows).Select(row => 100.0 + (row * 7919 % Rows))];
        var run = Run.Of(new FeatureTable([.. mz.Select((_, row) => $"p{row}")], mz, Arrays.Filled(Rows, 60.0), ["a"], new float[Rows]));
        var flat = Curve.Flat(new Grid(0, 1, 2));
        Drift[] drifts = [.. Enumerable.Range(0, 4).Select(r => new Drift(Curve.Flat(flat.Knots, r), flat, flat, 0, default, 0))];
        int[] featureOf = [.. Enumerable.Range(-1, Rows)];
        var alignment = new Alignment(Arrays.Filled(4, run), drifts, null, [], Arrays.Filled(4, featureOf));

        var lines = Lines((stream, tasks) => MapRows.WriteAll(stream, alignment, ["r0", "r1", "r2", "r3"], tasks));

        Assert.Equal(
            from r in Enumerable.Range(0, 4)
            from row in Enumerable.Range(0, Rows)
            select $"r{r}\tp{row}\t{(row > 0 ? $"F{row}" : "")}\t{mz[row]}\t{60 - r}",
            lines[1..]
        );
    }

    private static string[] Lines(Action<Stream, WiredTasks> write)
    {
        using var stream = new MemoryStream();
        var tasks = new WiredTasks();
        write(stream, tasks);
        Assert.True(tasks.Count >= 4);
        return Encoding.UTF8.GetString(stream.ToArray()).TrimEnd('\n').Split('\n');
    }
}
