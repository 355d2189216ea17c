using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Formats.Raw;

namespace Ionweave.Cli.Inspect;

internal enum FileKind
{
    Features,
    Database,
    Raw,
    Spectra,
}

internal sealed class InspectCommand : Command
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly Argument<string> path = new("FILE")
    {
        Description = "A feature table, a database, MS/MS spectra, or an mzML or mzXML file.",
    };
    private readonly Option<FileKind?> kind = Cli.Options.Choice<FileKind?>(
        "--kind",
        "What to read the file as. [default: detected]",
        ("features", FileKind.Features),
        ("database", FileKind.Database),
        ("raw", FileKind.Raw),
        ("spectra", FileKind.Spectra)
    );
    private readonly TableOptions table = new();
    private readonly DatabaseOptions database = new();

    public InspectCommand(Terminal terminal)
        : base("inspect", "Show what is understood of a file, as JSON.")
    {
        Add(path);
        foreach (var option in (Option[])[kind, .. table.All, .. database.All])
            Add(option);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, terminal), cancellation).WaitAsync(cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var name = parsed.GetRequiredValue(path);
        var wanted = parsed.GetValue(kind);
        var isRaw = wanted is null or FileKind.Spectra ? RawFormat.IsRaw(name) : wanted == FileKind.Raw;
        var facts =
            !isRaw ? Read(InputFile.Open(name), wanted, parsed, terminal)
            : wanted == FileKind.Spectra ? SpectraFacts.Of(reader => reader.ReadRun(name))
            : Facts.Of(RawFile.Read(name));
        facts["warnings"] = new JsonArray([.. terminal.Warnings.Select(warning => (JsonNode)warning)]);
        terminal.Output.WriteLine(facts.ToJsonString(Readable));
    }

    private JsonObject Read(InputFile file, FileKind? wanted, ParseResult parsed, Terminal terminal)
    {
        var features = table.Read(parsed, mode: null);
        var (columns, text) = database.Read(parsed);

        // With one file there is no need to know --sheet from --db-sheet.
        file.Settings = features.Text with
        {
            Sheet = features.Text.Sheet ?? text.Sheet,
            Encoding = features.Text.Encoding ?? text.Encoding,
        };
        var facts = new Inspection(file, features.Features, columns with { RtUnit = columns.RtUnit ?? features.RtUnit }).Run(wanted);
        file.Warnings.ForEach(terminal.Warn);
        return facts;
    }
}
