using System.Text.Json.Nodes;
using Ionweave.Formats;

namespace Ionweave.Cli.Display;

/// <summary>Where a command speaks. Everything but help goes to standard error, which leaves standard output to data.</summary>
/// <param name="isWatched">Whether a person is watching standard error.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isWatched) : INotices
{
    private readonly List<string> warnings = [];

    public TextWriter Output => output;

    public TextWriter Messages => error;

    /// <summary>Whether each line is a JSON object with a time, a level, an event and a message.</summary>
    public bool IsJson { get; set; }

    public bool CanDraw => isWatched && !IsJson;

    /// <summary>While progress bars are drawn, lines must go through their console or be overwritten.</summary>
    public Action<string>? Overlay { get; set; }

    public string[] Warnings
    {
        get
        {
            lock (warnings)
                return [.. warnings];
        }
    }

    public static Terminal OfConsole() =>
        new(Console.Out, Console.Error, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public void Say(string line) => Event("info", "note", line);

    public void Warn(string warning) => Event("warning", "warning", warning);

    public void Error(string problem) => Event("error", "error", problem);

    public void Event(string level, string name, string message, params (string Key, object Value)[] fields)
    {
        if (level == "warning")
        {
            lock (warnings)
                warnings.Add(message);
        }

        try
        {
            if (!IsJson)
                (Overlay ?? error.WriteLine)(level == "info" ? message : $"{level}: {message}");
            else if (message.Length > 0)
                error.WriteLine(AsJson(level, name, message, fields));
        }
        catch (IOException)
        {
            // A log on a full disk is no reason to lose the job, and there is nowhere to say so.
        }
    }

    private static string AsJson(string level, string name, string message, (string Key, object Value)[] fields)
    {
        var entry = new JsonObject
        {
            ["time"] = $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ}",
            ["level"] = level,
            ["event"] = name,
            ["message"] = message,
        };
        foreach (var (key, value) in fields)
        {
            entry[key] = value switch
            {
                int number => number,
                long number => number,
                _ => (JsonNode?)value.ToString(),
            };
        }

        return entry.ToJsonString();
    }
}
