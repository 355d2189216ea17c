using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Formats.Cohorts;

/// <param name="File">As written; empty if the sheet names none.</param>
/// <param name="Sample">Empty to keep the name of the file or column.</param>
internal sealed record SheetRow(int Line, string File, string Sample, SampleRole Role);

/// <summary>A table with a row for each sample: its file, its name, whether it is a blank or a QC, and its group.</summary>
internal sealed record SampleSheet(string Path, SheetRow[] Rows)
{
    private static readonly string[] FileKeys = ["file", "filename", "path", "filepath", "table", "featuretable", "datafile"];
    private static readonly string[] SampleKeys = ["sample", "samplename", "sampleid", "name", "id", "run"];
    private static readonly string[] KindKeys = ["type", "sampletype", "attributesampletype", "kind", "role", "filetype"];
    private static readonly string[] GroupKeys = ["group", "samplegroup", "class", "sampleclass", "condition", "treatment"];

    /// <summary>Then a row may be for one mode only, and may name a sample without the word for its mode.</summary>
    public bool IsOfBothModes { get; init; }

    /// <summary>For a file that could not be read as a feature table. If it is laid out as one, that error is the one to show.</summary>
    public static bool Resembles(InputFile file)
    {
        try
        {
            using var table = DelimitedTable.Open(file, header =>
                header.Find(FileKeys) >= 0 || (header.Find(SampleKeys) >= 0 && header.Find([.. KindKeys, .. GroupKeys]) >= 0) ? null : ""
            );
            var keys = Array.FindAll(table.Header.Keys, key => key.Length > 0);

            // Rows above a feature table's header say "Sample" again and again.
            return keys.Count(SampleKeys.Contains) == keys.Distinct().Count(SampleKeys.Contains)
                && !Array.Exists(keys, key => key.Contains("mz", StringComparison.Ordinal) || key is "rt" or "mass" or "formula")
                && !FeatureReader.IsTable(file, new FeatureSettings());
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static SampleSheet Read(InputFile file)
    {
        using var table = DelimitedTable.Open(file, header =>
            header.Find([.. FileKeys, .. SampleKeys]) < 0 ? "the sample sheet has no column named \"file\" or \"sample\". Add one." : null
        );
        var header = table.Header;
        var fileColumn = header.Find(FileKeys);
        var sampleColumn = header.Find(SampleKeys);
        var kindColumn = header.Find(KindKeys);
        var groupColumn = header.Find(GroupKeys);
        var rows = new List<SheetRow>();
        var lineOf = new Dictionary<(string File, string Sample), int>();
        while (table.MoveNext())
        {
            table.RequireWholeRow();
            var path = table[fileColumn].ToString();
            var sample = table[sampleColumn].ToString();
            var group = table[groupColumn].ToString();
            if (path.Length + sample.Length == 0)
                throw table.Error("the row names neither a file nor a sample. Fill it in, or remove it.");
            if ((sample.Length > 0 ? ("", sample) : (path, "")) is var key && !lineOf.TryAdd(key, table.Line))
            {
                throw table.Error(
                    $"{(sample.Length > 0 ? "the sample name" : "the file")} "
                        + $"{InputException.Quote(sample.Length > 0 ? sample : path)} is already used on line {lineOf[key]}. "
                        + "Give each sample one row, and a name of its own."
                );
            }

            // Many sheets have one column for both, in which blanks and QCs are groups.
            var kind = table[kindColumn].IsEmpty
                ? KindOf(group) ?? SampleKind.Sample
                : KindOf(table[kindColumn].ToString())
                    ?? throw table.Error(
                        $"the type {InputException.Quote(table[kindColumn])} is not known. "
                            + "Write sample, blank or qc, and put anything else in a \"group\" column."
                    );
            rows.Add(new SheetRow(table.Line, path, sample, new SampleRole(kind, group)));
        }

        return rows.Count > 0
            ? new SampleSheet(file.Path, [.. rows])
            : throw new InputException($"{file.Path} has a header but no samples. Add a row for each.");
    }

    /// <summary>The tables that the sheet names, which must exist.</summary>
    public string[] Tables()
    {
        foreach (var row in Rows)
        {
            if (row.File.Length == 0)
            {
                throw Error(
                    row,
                    "the row names no file. Fill in a \"file\" column; or name the feature table first, and the sheet after --samples."
                );
            }
            if (!File.Exists(PathOf(row)))
                throw Error(row, $"there is no file {PathOf(row)}. Check its name; a relative path starts from the sheet's folder.");
        }

        return [.. Rows.Select(PathOf).Distinct()];
    }

    public string PathOf(SheetRow row) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path) ?? "", row.File.Replace('\\', System.IO.Path.DirectorySeparatorChar));

    public InputException Error(SheetRow row, string problem) => InputException.At(Path, row.Line, problem);

    private static SampleKind? KindOf(string written) =>
        Header.KeyOf(written) switch
        {
            "blank" or "blanks" or "solventblank" or "extractionblank" or "processblank" or "proceduralblank" or "methodblank" =>
                SampleKind.Blank,
            "qc" or "qcs" or "pool" or "pooled" or "pooledqc" or "qcpool" or "qualitycontrol" => SampleKind.Qc,
            "sample" or "samples" or "study" or "studysample" or "subject" or "unknown" or "standard" => SampleKind.Sample,
            _ => null,
        };
}
