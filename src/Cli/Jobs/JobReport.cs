using Ionweave.Formats.Report;

namespace Ionweave.Cli.Jobs;

/// <summary>The beginning and the end that every job's report shares.</summary>
internal static class JobReport
{
    /// <summary>Starts a page with a summary: the headlines, then the run's warnings, then any other blocks.</summary>
    public static ReportPage StartReport(this JobFrame frame, string title, Headlines headlines, params Block?[] summary)
    {
        var sources = frame.Inputs.Sources;
        var first = sources.Where(input => input.Role == sources[0].Role).Select(input => Path.GetFileName(input.Source.Path)).ToArray();
        var subject = first.Length > 2 ? $"{first[0]} and {first.Length - 1} more" : string.Join(", ", first);
        return new ReportPage(title, subject).Section("Summary", [headlines, new Warnings(frame.Terminal.Warnings), .. summary]);
    }

    /// <summary>Ends a page with its methods, and with the settings and inputs of <c>run.json</c>.</summary>
    public static ReportPage EndWithMethods(this ReportPage page, JobFrame frame, Methods methods)
    {
        var settings = new Facts("Settings", frame.Record.Settings.Select(setting => (setting.Flag, setting.Shown)));
        var inputs = new List<(string, string)> { ("version", $"Ionweave {Application.Version}") };
        foreach (var (role, source) in frame.Inputs.Sources)
            inputs.Add((role, $"{Path.GetFileName(source.Path)} ({source.Bytes:N0} bytes, SHA-256 {source.Sha256})"));
        inputs.Add(("to repeat", $"ionweave {frame.Record.Command} --settings {RunRecord.FileName} --out DIR"));
        return page.Section("Methods", methods, new Panels(settings, new Facts("Inputs", inputs)));
    }
}
