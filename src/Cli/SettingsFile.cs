using System.CommandLine;
using System.Text.Json;
using Ionweave.Cli.Display;
using Ionweave.Formats;

namespace Ionweave.Cli;

/// <summary>
/// <c>--settings FILE</c>, for every command that has an <c>--out</c>. The file becomes more of the command line, so its
/// values pass the same checks as flags do, and no command knows of it.
/// </summary>
internal static class SettingsFile
{
    private const string Flag = "--settings";

    // A file may be named "@run1.csv", which would otherwise be read as a list of arguments.
    private static readonly ParserConfiguration Parser = new() { ResponseFileTokenReplacer = null };

    /// <summary>Parses a command line, filling in from its settings file whatever it leaves unsaid.</summary>
    public static ParseResult Parse(RootCommand root, string[] args, Terminal terminal)
    {
        var option = new Option<string>(Flag)
        {
            Description = "A JSON file of options, or the run.json of a run to repeat. The command line overrides it.",
            HelpName = "FILE",
        };
        GroupedHelp.Under(GroupedHelp.Running, option);
        Offer(root, option);
        var parsed = root.Parse(args, Parser);
        if (parsed.GetResult(option) is not { Tokens: [{ Value: var path }] })
            return parsed;

        var settings = ReadJson(path);
        var line = new CommandLineFiller(parsed, path);
        if (settings.TryGetProperty("format_version", out _))
            new RunRepeat(path, line, terminal).Fill(settings);
        else
            Fill(line, settings, path);
        var filled = root.Parse(line.Complete(args), Parser);
        if (filled.Errors.Count > 0)
            terminal.Say($"With the settings of {path}:");
        return filled;
    }

    private static void Offer(Command command, Option option)
    {
        if (command.Options.Any(own => own.Name == "--out"))
            command.Add(option);
        foreach (var subcommand in command.Subcommands)
            Offer(subcommand, option);
    }

    private static JsonElement ReadJson(string path)
    {
        const int MaxDepth = 32;
        using var text = InputFile.Open(path).OpenText();
        try
        {
            var lenient = new JsonDocumentOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = MaxDepth,
            };
            using var document = JsonDocument.Parse(text.ReadToEnd(), lenient);

            // Escapes are checked only once a text is read, and writing reads them all.
            using var nowhere = new Utf8JsonWriter(Stream.Null);
            document.WriteTo(nowhere);
            if (document.RootElement.ValueKind == JsonValueKind.Object)
                return document.RootElement.Clone();
            throw new InputException($"{path} holds no settings. Write them as {{ \"polarity\": \"positive\", \"ppm\": 5 }}.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw InputException.At(
                path,
                (int)((error as JsonException)?.LineNumber ?? 0) + 1,
                $"this is not JSON of at most {MaxDepth} levels. "
                    + $"Write settings as {{ \"polarity\": \"positive\", \"ppm\": 5 }}, with / or \\\\ in paths."
            );
        }
    }

    /// <summary>A relative path counts from the file's folder, so that the file works from anywhere.</summary>
    private static void Fill(CommandLineFiller line, JsonElement settings, string path)
    {
        foreach (var setting in settings.EnumerateObject())
        {
            var symbol = line.Require(setting.Name);
            var values = line.ValuesOf(setting);
            if (symbol is Argument or Option { HelpName: "FILE" or "DIR" or "MODEL" })
                values = Array.ConvertAll(values, value => Path.Combine(Path.GetDirectoryName(path) ?? "", value));
            line.Add(symbol, values);
        }
    }
}
