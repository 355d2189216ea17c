namespace Ionweave.Formats.Output;

/// <summary>
/// Replaces one set of files in a folder by another, so that whenever the process is killed the folder shows one whole set.
/// A rename swaps only one file. So each name first becomes a link through <c>shown</c> to its earlier file, one rename turns
/// <c>shown</c> to the new files, and those then take the links' places. Every step can be repeated, so the next job finishes
/// what a killed one began. Where there are no symbolic links, the files are moved one by one, and it finishes that likewise.
/// </summary>
/// <param name="work">A subfolder of <paramref name="folder"/>.</param>
internal sealed class ResultSwap(string folder, string work)
{
    private const string EarlierName = "earlier";
    private const string ReadyName = "ready";
    private const string ShownName = "shown";
    private const string PlanName = ".plan";

    /// <summary>Where the new files are written.</summary>
    public string Draft => Path.Combine(work, "draft");

    private string Earlier => Path.Combine(work, EarlierName);

    private string Ready => Path.Combine(work, ReadyName);

    private string Shown => Path.Combine(work, ShownName);

    /// <summary>Declares the draft complete. From here on its files will be published, by this process or the next.</summary>
    /// <param name="fresh">The draft's files, in the order in which they are to appear.</param>
    /// <param name="retired">The earlier files that nothing replaces.</param>
    public void Commit(IEnumerable<string> fresh, IEnumerable<string> retired)
    {
        string[] plan = [.. retired.Select(name => $"-{name}"), .. fresh.Select(name => $"+{name}")];
        OutputFile.WriteLines(Path.Combine(Draft, PlanName), plan);
        Directory.Move(Draft, Ready);
    }

    /// <summary>What is left to do of a committed swap. Run each step before asking for the next.</summary>
    /// <param name="onShown">A last step, which may be repeated too.</param>
    public IEnumerable<Action> Steps(Action onShown)
    {
        if (!Directory.Exists(Ready))
            yield break;
        var planPath = Path.Combine(Ready, PlanName);
        var plan = (File.Exists(planPath) ? File.ReadAllLines(planPath) : [])
            .Where(line => line.Length > 1)
            .Select(line => (IsFresh: line[0] == '+', Name: Path.GetFileName(line[1..])))
            .Where(file => File.Exists(file.IsFresh ? Path.Combine(Ready, file.Name) : InView(file.Name)))
            .ToArray();
        if (TargetOf(Shown) != ReadyName && Array.Exists(plan, file => File.Exists(InView(file.Name))) && TryShowEarlier())
        {
            foreach (var (_, name) in plan.Where(file => TargetOf(InView(file.Name)) != ThroughShown(file.Name)))
                yield return () => Link(InView(name), ThroughShown(name), Path.Combine(Earlier, name));
            yield return () => Link(Shown, ReadyName, backup: null);
        }

        foreach (var (isFresh, name) in plan)
            yield return isFresh ? () => File.Move(Path.Combine(Ready, name), InView(name), true) : () => File.Delete(InView(name));
        yield return onShown;
        yield return () => Remove(Earlier);
        yield return () => File.Delete(Shown);
        yield return () => Remove(Ready);
    }

    public static void Remove(string directory)
    {
        if (Directory.Exists(directory))
            Directory.Delete(directory, recursive: true);
    }

    private static string? TargetOf(string path) => new FileInfo(path).LinkTarget;

    private string InView(string name) => Path.Combine(folder, name);

    private string ThroughShown(string name) => Path.Combine(Path.GetFileName(work), ShownName, name);

    private bool TryShowEarlier()
    {
        if (OperatingSystem.IsWindows())
            return false;
        try
        {
            Directory.CreateDirectory(Earlier);
            if (TargetOf(Shown) is null)
                File.CreateSymbolicLink(Shown, EarlierName);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Puts a link at the path in one rename. What was there lives on under the backup's name.</summary>
    private void Link(string path, string target, string? backup)
    {
        if (!Path.Exists(path))
        {
            File.CreateSymbolicLink(path, target);
            return;
        }

        var link = Path.Combine(work, "link");
        File.Delete(link);
        File.CreateSymbolicLink(link, target);
        File.Replace(link, path, backup);
    }
}
