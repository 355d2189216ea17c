using System.CommandLine;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using static Ionweave.Cli.TableOptions;

namespace Ionweave.Cli;

/// <summary>The options that override what is guessed about databases.</summary>
internal sealed class DatabaseOptions
{
    private readonly Option<string> id = NameOption("--db-id-column", "The databases' column or tag of ids, or none to number the rows.");
    private readonly Option<string> name = NameOption("--db-name-column", "The databases' column or tag of names.");
    private readonly Option<string> formula = NameOption("--db-formula-column", "The databases' column or tag of formulas.");
    private readonly Option<string> rt = NameOption(
        "--db-rt-column",
        "The databases' column or tag of retention times on your method, or none."
    );
    private readonly Option<TimeUnit?> rtUnit = UnitOption("--db-rt-unit", "The unit of times in the databases and in --rt-standards.");
    private readonly Option<string> sheet = NameOption("--db-sheet", "The workbook's sheet that holds the compounds.");
    private readonly Option<string> encoding = NameOption("--db-encoding", "The databases' encoding if it is not Unicode.");

    public Option[] All => [id, name, formula, rt, rtUnit, sheet, encoding];

    public (DatabaseSettings Columns, TextSettings Text) Read(ParseResult parsed) =>
        (
            new DatabaseSettings
            {
                IdColumn = parsed.GetValue(id),
                NameColumn = parsed.GetValue(name),
                FormulaColumn = parsed.GetValue(formula),
                RtColumn = parsed.GetValue(rt),
                RtUnit = parsed.GetValue(rtUnit),
            },
            new TextSettings(EncodingOf(parsed, encoding), Sheet: parsed.GetValue(sheet))
        );
}
