using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Simulation;

namespace Ionweave.Formats.Output;

/// <summary>The files of <c>simulate</c>: the inputs of an annotation, and its right answers.</summary>
internal static class SimulationTables
{
    public const string SheetName = "samples.csv";

    public static readonly string[] Names = ["features.csv", "db.tsv", "truth.tsv", "present.tsv"];

    public static (string Name, Action<Stream> Write)[] Of(SimulatedStudy study)
    {
        Action<Stream, SimulatedStudy>[] writers =
        [
            (stream, _) => WriteFeatures(stream, study.Table),
            WriteDatabase,
            WriteTruth,
            WritePresent,
        ];
        return [.. Names.Zip(writers, (name, write) => (name, (Action<Stream>)(stream => write(stream, study))))];
    }

    public static IEnumerable<string> RunNames(int runs) => Enumerable.Range(0, runs).Select(RunName).Append(SheetName);

    /// <summary>A drifted table for each sample, and the sheet that lists them.</summary>
    public static IEnumerable<(string Name, Action<Stream> Write)> Runs(FeatureTable table, int seed)
    {
        foreach (var sample in Enumerable.Range(0, table.Samples.Length))
            yield return (RunName(sample), stream => WriteFeatures(stream, RunSimulator.Cut(table, sample, seed)));
        yield return (SheetName, stream => WriteSheet(stream, table.Samples));
    }

    public static string RunName(int sample) => $"run_{sample + 1}.csv";

    private static void WriteSheet(Stream stream, string[] samples)
    {
        using var writer = new TableWriter(stream, ["file", "sample", "type", "group"], ',');
        foreach (var (index, name) in samples.Index())
            writer.Text(RunName(index)).Text(name).Text("sample").Blank().EndRow();
    }

    private static void WriteFeatures(Stream stream, FeatureTable table)
    {
        using var writer = new TableWriter(stream, ["id", "mz", "rt_seconds", .. table.Samples], ',');
        for (var row = 0; row < table.Count; row++)
        {
            writer.Text(table.Ids[row]).Number(table.Mz[row], 5).Number(table.RtSeconds[row], 2);
            foreach (var intensity in table.IntensitiesOf(row))
                writer.Number(intensity);
            writer.EndRow();
        }
    }

    private static void WriteDatabase(Stream stream, SimulatedStudy study)
    {
        using var writer = new TableWriter(stream, ["id", "name", "formula"]);
        foreach (var compound in study.Database)
            writer.Text(compound.Id).Text(compound.Name).Text(compound.Formula.ToString()).EndRow();
    }

    private static void WriteTruth(Stream stream, SimulatedStudy study)
    {
        using var writer = new TableWriter(
            stream,
            ["feature_id", "formula", "adduct", "isotopologue", "in_database", "role", "parent_feature_id"]
        );
        foreach (var (id, origin, parent) in study.Table.Ids.Zip(study.Origins, study.Parents))
        {
            if (origin is not null)
            {
                writer
                    .Text(id)
                    .Text(origin.Formula?.ToString() ?? "")
                    .Text(origin.Adduct)
                    .Text(origin.Isotopologue.ToString())
                    .Flag(origin.IsInDatabase)
                    .Text(origin.Role.Label())
                    .Text(parent < 0 ? "" : study.Table.Ids[parent])
                    .EndRow();
            }
        }
    }

    private static void WritePresent(Stream stream, SimulatedStudy study)
    {
        var present = study.Origins.OfType<Origin>().Select(origin => origin.Formula).ToHashSet();
        using var writer = new TableWriter(stream, ["name", "formula"]);
        foreach (var compound in study.Database.Where(compound => present.Remove(compound.Formula)))
            writer.Text(compound.Name).Text(compound.Formula.ToString()).EndRow();
    }
}
