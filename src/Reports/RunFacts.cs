using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports;

/// <summary>A job's results, as a record of all that its page shows.</summary>
internal interface IReport
{
    ReportPage Build(RunFacts run);
}

/// <summary>What every report says of the run itself, at its beginning and its end.</summary>
internal sealed record RunFacts(
    string Command,
    string Version,
    Setting[] Settings,
    IReadOnlyList<(string Role, InputSource Source)> Sources,
    string[] Warnings
)
{
    /// <summary>Starts a page with a summary: the headlines, then the run's warnings, then any other blocks.</summary>
    public ReportPage StartReport(string title, Headlines headlines, params Block?[] summary)
    {
        string[] roles = Sources.Any(input => input.Role == "negative")
            ? ["positive", "negative"]
            : [.. Sources.Take(1).Select(input => input.Role)];
        var first = Sources.Where(input => roles.Contains(input.Role)).Select(input => Path.GetFileName(input.Source.Path)).ToArray();
        var subject = first.Length > 2 ? $"{first[0]} and {first.Length - 1} more" : string.Join(", ", first);
        return new ReportPage(title, subject).Section("Summary", [headlines, new Warnings(Warnings), .. summary]);
    }

    /// <summary>A page's last section: its methods, and the settings and inputs of <c>run.json</c>.</summary>
    public Block[] MethodsSection(Methods methods)
    {
        var settings = new Facts("Settings", Settings.Select(setting => (setting.Flag, setting.Shown)));
        var inputs = new List<(string, string)> { ("version", $"Ionweave {Version}") };
        foreach (var (role, source) in Sources)
            inputs.Add((role, $"{Path.GetFileName(source.Path)} ({source.Bytes:N0} bytes, SHA-256 {source.Sha256})"));
        inputs.Add(("to repeat", $"ionweave {Command} --settings run.json --out DIR"));
        return [methods, new Panels(settings, new Facts("Inputs", inputs))];
    }
}
