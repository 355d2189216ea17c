using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cohorts;

/// <summary>The rows of <c>feature_map.tsv</c> for some runs, whose intensities are left out.</summary>
/// <param name="FeatureOf">See <see cref="Alignment.FeatureOf"/>.</param>
internal sealed record MapRows(string[] Names, Run[] Runs, Drift[] Drifts, int[][] FeatureOf) : IRows
{
    private const int BytesPerRow = 48;

    /// <param name="names">Of each run.</param>
    public static void WriteAll(Stream stream, Alignment alignment, string[] names, IFileTasks tasks)
    {
        var (runs, drifts, _, _, featureOf) = alignment;
        var runsPerPart = Math.Max(1, RowTasks.BytesPerPart / BytesPerRow / runs.Max(run => run.Count));
        string[] columns = ["run", "run_feature_id", "feature_id", "corrected_mz", "corrected_rt_seconds"];
        RowTasks.Write(stream, columns, (runs.Length + runsPerPart - 1) / runsPerPart, Part, tasks);

        MapRows Part(int number)
        {
            var own = (number * runsPerPart)..Math.Min(runs.Length, (number + 1) * runsPerPart);
            return new MapRows(names[own], Array.ConvertAll(runs[own], run => run with { Intensities = [] }), drifts[own], featureOf[own]);
        }
    }

    public void Write(TableWriter writer)
    {
        foreach (var (r, run) in Runs.Index())
        {
            var places = Arrays.Inverse(run.Rows);
            var ids = run.IdText();
            var row = 0;
            foreach (var id in ids.AsSpan().Split(Run.IdSeparator))
            {
                var seconds = run.RtSeconds[places[row]];
                writer
                    .Text(Names[r])
                    .Text(ids.AsSpan(id))
                    .Text(FeatureOf[r][row] is >= 0 and var feature ? Alignment.IdOf(feature) : "")
                    .Number(Drifts[r].CorrectMz(run.Mz[places[row]], seconds), 6)
                    .Number(Drifts[r].CorrectSeconds(seconds), 2)
                    .EndRow();
                row++;
            }
        }
    }
}
