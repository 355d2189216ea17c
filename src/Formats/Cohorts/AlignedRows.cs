using Ionweave.Formats.Output;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cohorts;

/// <summary>Some rows of <c>aligned.tsv</c>.</summary>
/// <param name="Polarities">By row in a study of both modes, and otherwise null.</param>
internal sealed record AlignedRows(string[]? Polarities, string[] Ids, double[] Mz, double[] RtSeconds, ArraySegment<float>[] Intensities)
    : IRows
{
    private const int BytesPerCell = 10;

    /// <param name="polarity">By row, in a study of both modes.</param>
    public static void WriteAll(Stream stream, FeatureTable table, IFileTasks tasks, Func<int, string>? polarity = null)
    {
        string[] first = polarity is null ? [] : ["polarity"];
        var samples = table.Samples.Length;
        var rowsPerPart = 1 + (RowTasks.BytesPerPart / BytesPerCell / (samples + 3));
        RowTasks.Write(
            stream,
            [.. first, "feature_id", "mz", "rt_seconds", .. table.Samples],
            (table.Count + rowsPerPart - 1) / rowsPerPart,
            Part,
            tasks
        );

        AlignedRows Part(int number)
        {
            var start = number * rowsPerPart;
            var end = Math.Min(table.Count, start + rowsPerPart);
            return new AlignedRows(
                polarity is null ? null : [.. Enumerable.Range(start, end - start).Select(polarity)],
                table.Ids[start..end],
                table.Mz[start..end],
                table.RtSeconds[start..end],
                [new ArraySegment<float>(table.Intensities, start * samples, (end - start) * samples)]
            );
        }
    }

    public void Write(TableWriter writer)
    {
        var samples = Intensities[0].Count / Ids.Length;
        for (var row = 0; row < Ids.Length; row++)
        {
            if (Polarities is not null)
                writer.Text(Polarities[row]);
            writer.Text(Ids[row]).Number(Mz[row], 6).Number(RtSeconds[row], 3).Intensities(Intensities[0].AsSpan(row * samples, samples));
            writer.EndRow();
        }
    }
}
