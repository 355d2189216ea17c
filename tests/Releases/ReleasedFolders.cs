using Ionweave.Tests.Support;

namespace Ionweave.Tests.Releases;

/// <summary>A scratch copy of what a release wrote for the jobs in its <c>jobs.txt</c>.</summary>
internal sealed class ReleasedFolders : IDisposable
{
    public static readonly string[] Releases = ["0.3.0", "0.4.0", "0.5.0", "0.6.0"];

    private readonly string[][] jobs;

    public ReleasedFolders(string release)
    {
        Root = RootOf(release);
        jobs = JobsOf(release);
        foreach (var file in Directory.GetFiles(Root, "*", SearchOption.AllDirectories))
        {
            var copy = Space.At(Path.GetRelativePath(Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    public string Root { get; }

    public Workspace Space { get; } = new();

    public static string RootOf(string release) => Path.Combine(SharedData.Repository, "tests", "Releases", release);

    /// <summary>Each job goes by its <c>--out</c>, which is its last word.</summary>
    public static string[][] JobsOf(string release) =>
        [.. File.ReadLines(Path.Combine(RootOf(release), "jobs.txt")).Select(line => line.Split(' '))];

    public static string FolderOf(string name) => name.EndsWith(".model", StringComparison.Ordinal) ? name + ".run" : name;

    /// <summary>The command line that the release was given.</summary>
    public string[] Command(string name)
    {
        var job = jobs.Single(job => job[^1] == name);
        return [.. job[..^1].Select(word => File.Exists(Space.At(word)) ? Space.At(word) : word), Space.At(name)];
    }

    /// <summary>Results appear all at once at the end, so an interrupted job has only its hidden folder.</summary>
    public void Interrupt(string name)
    {
        foreach (var file in Directory.GetFiles(Space.At(FolderOf(name))))
            File.Delete(file);
    }

    public string[] Contents(string name) =>
        [
            .. Directory
                .GetFiles(Space.At(FolderOf(name)), "*", SearchOption.AllDirectories)
                .Where(file => Path.GetFileName(file) != "lock")
                .Order()
                .Select(file => $"{file} {Convert.ToBase64String(File.ReadAllBytes(file))}"),
        ];

    public void Dispose() => Space.Dispose();
}
