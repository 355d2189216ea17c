using System.IO.Compression;

namespace Ionweave.Tests.Support;

/// <summary>Reference data that belongs to others, read in place from IONWEAVE_DATA or ../shared/data.</summary>
internal static class SharedData
{
    public static string Repository { get; } = FindRepository();

    public static string Root { get; } =
        Environment.GetEnvironmentVariable("IONWEAVE_DATA") ?? Path.GetFullPath(Path.Combine(Repository, "..", "shared", "data"));

    /// <summary>Under CI nothing is skipped, so missing data fails there.</summary>
    public static string SkipReason =>
        Directory.Exists(Root) || Environment.GetEnvironmentVariable("CI") is "true" or "1"
            ? null
            : "The reference data is absent; set IONWEAVE_DATA to its folder.";

    public static string At(string relative) => Path.Combine(Root, relative);

    public static List<Dictionary<string, string>> Rows(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file
        );
        var lines = reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        row[column] == "NA" ? double.NaN : double.Parse(row[column], System.Globalization.CultureInfo.InvariantCulture);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}

public sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = SharedData.SkipReason;
}

public sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = SharedData.SkipReason;
}

public sealed class PythonDataFactAttribute : FactAttribute
{
    public PythonDataFactAttribute() =>
        Skip =
            File.Exists("/usr/bin/python3") || Environment.GetEnvironmentVariable("CI") is "true" or "1"
                ? SharedData.SkipReason
                : "This needs python3.";
}
