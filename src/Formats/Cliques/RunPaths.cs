using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Raw;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Cliques;

/// <param name="Role">The flag that named the file or its folder, or "run" if a sheet did.</param>
internal sealed record NamedPath(string Path, string Role, bool IsInFolder = false);

/// <param name="Table">The run's own table, if it has one.</param>
internal sealed record RunPath(string Name, NamedPath Raw, NamedPath? Table = null);

/// <summary>The raw runs and tables that a command line names, directly, by their folder or in a sample sheet.</summary>
internal sealed class RunPaths
{
    private const string SheetRole = "run";

    private static readonly string[] RawKeys = ["raw", "rawfile", "rawpath", "rawdata", "mzml", "mzmlfile", "mzxml"];
    private static readonly string[] FileKeys = ["table", "featuretable", "features", "file", "filename", "path", "filepath", "datafile"];
    private static readonly string[] NameKeys = ["sample", "samplename", "sampleid", "name", "id", "run"];

    public List<RunPath> Runs { get; } = [];

    /// <summary>Those that no sheet has paired with a run.</summary>
    public List<NamedPath> Tables { get; } = [];

    public List<(string Role, InputFile File)> Sheets { get; } = [];

    public static bool IsNamedRaw(string path) =>
        Array.Exists([".mzML", ".mzXML", ".mzML.gz", ".mzXML.gz"], end => path.EndsWith(end, StringComparison.OrdinalIgnoreCase));

    public void AddRaw(string path, INotices notices)
    {
        if (Directory.Exists(path))
        {
            if (AddRunsIn(path, "raw", notices) == 0)
                throw new InputException($"{path} is a folder without mzML or mzXML files. Name the runs, or the folder that holds them.");
        }
        else if (OpenSheet(path) is not { } sheet)
        {
            Runs.Add(new RunPath(SampleList.Stem(path), new NamedPath(path, "raw")));
        }
        else if (ReadSheet(sheet, "raw", takesTables: false) == 0)
        {
            throw new InputException($"{path} names no raw files. Add a column \"raw\" with the mzML or mzXML file of each run.");
        }
    }

    public void AddTable(string path)
    {
        if (Directory.Exists(path) && RawFormat.VendorOfFolder(path) is null)
            Tables.AddRange(FilesIn(path).Where(SampleList.IsTable).Select(table => new NamedPath(table, "features", IsInFolder: true)));
        else if (OpenSheet(path) is { } sheet && SampleSheet.Resembles(sheet))
            ReadSheet(sheet, "features", takesTables: true);
        else
            Tables.Add(new NamedPath(path, "features"));
    }

    /// <returns>How many there are.</returns>
    public int AddRunsIn(string folder, string role, INotices notices)
    {
        if (RawFormat.VendorOfFolder(folder) is { } vendor)
            throw RawFormat.NeedsConversion(folder, vendor);
        string[] raws = [.. FilesIn(folder).Where(IsNamedRaw)];
        Runs.AddRange(raws.Select(raw => new RunPath(SampleList.Stem(raw), new NamedPath(raw, role, IsInFolder: true))));
        var converted = raws.Select(SampleList.Stem).ToHashSet();
        string[] others =
        [
            .. Directory
                .EnumerateFileSystemEntries(folder)
                .Where(path => Path.GetExtension(path).ToLowerInvariant() is ".raw" or ".d" or ".wiff" or ".cdf" or ".mzmlb" or ".mz5")
                .Where(path => !converted.Contains(Path.GetFileNameWithoutExtension(path)))
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];
        if (others.Length > 0)
            notices.Warn($"{folder}: these runs are left out until they are converted to mzML: {InputException.QuoteFirst(8, others)}.");
        return raws.Length;
    }

    private static IEnumerable<string> FilesIn(string folder) =>
        Directory
            .EnumerateFiles(folder)
            .Where(path => Path.GetFileName(path) is not (['.', ..] or ['~', '$', ..]))
            .Order(StringComparer.Ordinal);

    /// <summary>Null unless it is a table with a column of files. A pipe has no length, and is not used up by a look.</summary>
    private static InputFile? OpenSheet(string path)
    {
        if (!SampleList.IsTable(path) || new FileInfo(path) is not { Exists: true, Length: > 0 })
            return null;
        try
        {
            var file = InputFile.Open(path);
            using var table = DelimitedTable.TryOpen(file, HasFiles);
            return table is null ? null : file;
        }
        catch (InputException)
        {
            // Whoever goes on to read the file says what is wrong with it.
            return null;
        }
    }

    private static bool HasFiles(Header header) => header.Find([.. RawKeys, .. FileKeys]) >= 0;

    /// <returns>The runs that it adds.</returns>
    private int ReadSheet(InputFile file, string role, bool takesTables)
    {
        Sheets.Add((role, file));
        using var table = DelimitedTable.TryOpen(file, HasFiles)!;
        var rawColumn = table.Header.Find(RawKeys);
        int[] fileColumns = [.. FileKeys.Select(key => table.Header.Find(key)).Where(column => column >= 0)];
        var before = Runs.Count;
        while (table.MoveNext())
        {
            table.RequireWholeRow();
            string[] files = [.. fileColumns.Select(column => table[column].ToString()).Where(cell => cell.Length > 0)];
            var raw = Locate(rawColumn >= 0 ? table[rawColumn].ToString() : Array.Find(files, IsNamedRaw));
            var own = takesTables ? Locate(Array.Find(files, SampleList.IsTable)) : null;
            var name = table[table.Header.Find(NameKeys)].ToString();
            if (raw is not null)
                Runs.Add(new RunPath(name.Length > 0 ? name : SampleList.Stem(raw.Path), raw, own));
            else if (own is not null)
                Tables.Add(own);
            else if (takesTables || Runs.Count > before)
                throw table.Error("the row names no mzML or mzXML file. Fill in its column \"raw\", or remove the row.");
        }

        return Runs.Count - before;

        NamedPath? Locate(string? cell)
        {
            if (cell is null)
                return null;
            if (cell.Length == 0)
                throw table.Error("the row names no raw file. Fill it in, or remove the row.");
            var path = Path.Combine(Path.GetDirectoryName(file.Path) ?? "", cell.Replace('\\', Path.DirectorySeparatorChar));
            if (Directory.Exists(path) && RawFormat.VendorOfFolder(path) is { } vendor)
                throw RawFormat.NeedsConversion(path, vendor);
            return File.Exists(path)
                ? new NamedPath(path, SheetRole)
                : throw table.Error($"there is no file {path}. Check its name; a relative path starts from the sheet's folder.");
        }
    }
}
