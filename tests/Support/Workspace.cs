using System.Text.Json.Nodes;
using Ionweave.Cli;
using Ionweave.Cli.Display;

namespace Ionweave.Tests.Support;

/// <summary>What a command said and left behind.</summary>
internal sealed record Outcome(int Status, string Messages, string Folder)
{
    public static readonly string[] TableNames = ["features.tsv", "annotations.tsv", "compounds.tsv", "instances.tsv"];

    public JsonNode Run => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "run.json")));

    public string[] Tables => [.. TableNames.Select(name => File.ReadAllText(Path.Combine(Folder, name)))];

    public List<Dictionary<string, string>> Rows(string name) => SharedData.Rows(Path.Combine(Folder, name));

    public Dictionary<string, double> Beliefs =>
        Rows("compounds.tsv").ToDictionary(row => row["formula"], row => row.Number("probability"));

    public int Count(string field) => Run["timings"]["stages"].AsArray().Sum(stage => (int)stage[field]);
}

/// <summary>A scratch folder in which commands run as a user would run them, inside the test process.</summary>
internal sealed class Workspace : IDisposable
{
    public static readonly string Example = Path.Combine(SharedData.Repository, "examples", "features.csv");

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ionweave-");
    private int runs;

    public string At(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, string content)
    {
        File.WriteAllText(At(name), content);
        return At(name);
    }

    /// <summary>Adds a new --out unless one is given.</summary>
    public async Task<Outcome> TryAsync(params string[] args)
    {
        if (!args.Contains("--out"))
            args = [.. args, "--out", At($"out{++runs}")];
        using var messages = new StringWriter();
        var status = await Application.RunAsync(args, new Terminal(TextWriter.Null, TextWriter.Synchronized(messages), isWatched: false));
        return new Outcome(status, messages.ToString(), args[Array.IndexOf(args, "--out") + 1]);
    }

    public async Task<Outcome> RunAsync(params string[] args)
    {
        var outcome = await TryAsync(args);
        Assert.True(outcome.Status == 0, outcome.Messages);
        return outcome;
    }

    public Task<Outcome> AnnotateExampleAsync(params string[] options) =>
        RunAsync(["annotate", Example, "--polarity", "positive", .. options]);

    public void Dispose() => folder.Delete(recursive: true);
}
