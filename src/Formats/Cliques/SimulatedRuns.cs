using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Studies.Simulation;

namespace Ionweave.Formats.Cliques;

/// <summary>The files of <c>simulate --raw</c>: each sample's run and the table picked from it, their sheet, and the true groups.</summary>
internal sealed record SimulatedRuns(SimulatedStudy Study, Polarity Polarity, int Seed, int NoisePoints)
{
    private const string GroupsName = "groups.tsv";

    public static IEnumerable<string> Names(int runs) => Enumerable.Range(0, runs).Select(RawName).Append(GroupsName);

    /// <summary>A run is simulated anew for each of its two files, so that few are in memory at a time.</summary>
    public IEnumerable<(string Name, Action<Stream> Write)> Files()
    {
        foreach (var sample in Enumerable.Range(0, Study.Table.Samples.Length))
        {
            yield return (SimulationTables.RunName(sample), stream => WritePicked(stream, sample));
            yield return (RawName(sample), stream => WriteRaw(stream, sample));
        }

        yield return (SimulationTables.SheetName, WriteSheet);
        yield return (GroupsName, WriteGroups);
    }

    private static string RawName(int sample) => $"run_{sample + 1}.mzML";

    private void WriteRaw(Stream stream, int sample) =>
        MzmlWriter.Write(
            stream,
            Polarity,
            RawSimulator.Scans,
            RawSimulator.ScanSeconds,
            new RawSimulator(Study, sample, Seed).Spectra(NoisePoints)
        );

    /// <summary>Features keep their ids, which are therefore the truth about an alignment.</summary>
    private void WritePicked(Stream stream, int sample)
    {
        using var writer = new TableWriter(stream, ["id", "mz", "mzmin", "mzmax", "rt_seconds", "rtmin", "rtmax", "intensity"], ',');
        foreach (var (row, mz, height, box) in new RawSimulator(Study, sample, Seed).Picked)
        {
            writer.Text(Study.Table.Ids[row]).Number(mz, 6).Number(box.MzMin, 6).Number(box.MzMax, 6);
            writer.Number(box.ApexSeconds, 2).Number(box.RtMinSeconds, 2).Number(box.RtMaxSeconds, 2).Number(height).EndRow();
        }
    }

    private void WriteSheet(Stream stream)
    {
        using var writer = new TableWriter(stream, ["file", "raw", "sample", "type", "group"], ',');
        foreach (var (index, name) in Study.Table.Samples.Index())
            writer.Text(SimulationTables.RunName(index)).Text(RawName(index)).Text(name).Text("sample").Blank().EndRow();
    }

    private void WriteGroups(Stream stream)
    {
        using var writer = new TableWriter(stream, ["feature_id", "group", "apex_seconds"]);
        foreach (var (id, source) in Study.Table.Ids.Zip(Study.Sources))
            writer.Text(id).Number(source.Group + 1).Number(source.ApexSeconds, 2).EndRow();
    }
}
