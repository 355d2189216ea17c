using System.CommandLine;
using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Formats.Text;

namespace Ionweave.Cli;

/// <summary>The options of every command that reads a feature table. Each overrides a guess.</summary>
internal sealed class TableOptions
{
    private readonly Option<TimeUnit?> rtUnit = UnitOption("--rt-unit", "The unit of the table's times. [default: detected]");
    private readonly Option<string[]> sampleColumns = new("--sample-columns")
    {
        Description = "A sample column's name, with * and ? as wildcards. May be repeated. [default: detected]",
        HelpName = "NAME",
    };

    private readonly Option<string> id = NameOption("--id-column", "The column of feature ids, or none to number the rows.");
    private readonly Option<string> mz = NameOption("--mz-column", "The column of m/z.");
    private readonly Option<string> rt = NameOption("--rt-column", "The column of retention times, or none.");
    private readonly Option<string> polarity = NameOption("--polarity-column", "The column that gives each row's polarity, or none.");
    private readonly Option<MassKind?> masses = Options.Choice<MassKind?>(
        "--mass-kind",
        "What the table's masses are.",
        ("mz", MassKind.Mz),
        ("neutral", MassKind.Neutral)
    );
    private readonly Option<string> sheet = NameOption("--sheet", "The workbook's sheet that holds the features.");
    private readonly Option<string> intensities = new("--intensities")
    {
        Description = "A second table with the intensities under the same ids, such as a W4M dataMatrix.",
        HelpName = "FILE",
    };

    private readonly Option<FeatureLayout?> layout = Options.Choice<FeatureLayout?>(
        "--layout",
        "The program whose columns the table has; plain assumes none.",
        [.. FeatureLayouts.All.Except([FeatureLayouts.MzTab]).Select(known => (known.Name.ToLowerInvariant().Replace(' ', '-'), known))]
    );
    private readonly Option<char?> delimiter = Options.Choice<char?>(
        "--delimiter",
        "What divides the table's cells.",
        ("tab", '\t'),
        ("comma|,", ','),
        ("semicolon|;", ';'),
        ("bar", '|'),
        ("space", ' ')
    );
    private readonly Option<char?> decimalMark = Options.Choice<char?>(
        "--decimal",
        "The table's decimal mark.",
        ("point|.", '.'),
        ("comma|,", ',')
    );
    private readonly Option<string> encoding = NameOption(
        "--encoding",
        "The table's encoding if it is not Unicode, such as cp1251 or shift_jis."
    );

    public TableOptions() => layout.HelpName = "NAME";

    public Option[] All => GroupedHelp.Under("Reading the feature table", [rtUnit, sampleColumns, .. Rare]);

    private Option[] Rare => [id, mz, rt, polarity, masses, intensities, layout, sheet, delimiter, decimalMark, encoding];

    public static Option<TimeUnit?> UnitOption(string name, string description) =>
        Options.Choice<TimeUnit?>(name, description, ("s|sec|seconds", TimeUnit.Seconds), ("min|minutes", TimeUnit.Minutes));

    public static Option<string> NameOption(string name, string description) => new(name) { Description = description, HelpName = "NAME" };

    /// <summary>Those of these options that are on the command line, as they were typed.</summary>
    public static Setting[] Given(ParseResult parsed, Option[] options) =>
        [
            .. options
                .Select(parsed.GetResult)
                .Where(result => result is { Tokens.Count: > 0 })
                .Select(result => new Setting(result!.Option.Name[2..].Replace('-', '_'), result.Tokens[0].Value)),
        ];

    public static Encoding? EncodingOf(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } name
            ? null
            : Encodings.Named(name)
                ?? throw new InputException(
                    $"{option.Name} {InputException.Quote(name)} is not known. Give a name such as cp1251, shift_jis or gbk."
                );

    public TableSettings Read(ParseResult parsed, Polarity? mode) =>
        new(
            new FeatureSettings
            {
                RtUnit = parsed.GetValue(rtUnit),
                SampleColumns = parsed.GetValue(sampleColumns) ?? [],
                IdColumn = parsed.GetValue(id),
                MzColumn = parsed.GetValue(mz),
                RtColumn = parsed.GetValue(rt),
                PolarityColumn = parsed.GetValue(polarity),
                Masses = parsed.GetValue(masses),
                Intensities = parsed.GetValue(intensities),
                Layout = parsed.GetValue(layout),
            },
            new TextSettings(
                EncodingOf(parsed, encoding),
                parsed.GetValue(delimiter),
                parsed.GetValue(decimalMark),
                parsed.GetValue(sheet)
            ),
            Given(parsed, Rare)
        )
        {
            Polarity = mode,
        };
}
