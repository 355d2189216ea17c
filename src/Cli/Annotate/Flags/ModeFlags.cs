using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Formats;

namespace Ionweave.Cli.Annotate.Flags;

/// <summary>The arguments that name the feature tables, and their polarity.</summary>
internal sealed class ModeFlags
{
    private readonly Option<Polarity> polarity = Options.IonMode();
    private readonly Option<string[]>[] sides;

    public ModeFlags(bool takesBothModes)
    {
        sides = takesBothModes ? [Side("positive", "negative"), Side("negative", "positive")] : [];
        Features.Arity = takesBothModes ? ArgumentArity.ZeroOrMore : ArgumentArity.OneOrMore;
        polarity.Required = !takesBothModes;
        if (takesBothModes)
            polarity.Description += " Leave it out for a table with a polarity column, to annotate both modes as one study.";

        static Option<string[]> Side(string mode, string other) =>
            new($"--{mode}")
            {
                Description = $"The FEATURES of the {mode} mode, annotated with those of --{other} as one study. May be repeated.",
                HelpName = "FEATURES",
            };
    }

    public Argument<string[]> Features { get; } =
        new("FEATURES")
        {
            Description =
                "A table of m/z, retention time and intensities, as a peak picker exports it; "
                + "or the tables of several runs, their folder, or a sample sheet.",
        };

    public Option[] All => [polarity, .. sides];

    /// <summary>One for each mode, the positive first; or one without a polarity, where the table is to say.</summary>
    public (string[] Paths, Polarity? Polarity)[] Read(ParseResult parsed)
    {
        var paths = Options.Paths(parsed, Features);
        var isGiven = parsed.GetResult(polarity) is not null;
        return Array.ConvertAll(sides, side => parsed.GetValue(side) ?? []) switch
        {
            [] or [[], []] when paths.Length > 0 => [(paths, isGiven ? parsed.GetValue(polarity) : null)],
            [[], []] => throw new InputException("No feature table is named. Name one, or each mode's after --positive and --negative."),
            [[], _] or [_, []] => throw new InputException(
                "--positive and --negative go together. For one mode, name its table first, and give --polarity."
            ),
            _ when paths.Length > 0 => throw new InputException(
                $"{paths[0]} belongs to neither mode. Put --positive or --negative before each table, or name a folder for each mode."
            ),
            _ when isGiven => throw new InputException("--positive and --negative give both polarities. Leave out --polarity."),
            var both => [(both[0], Polarity.Positive), (both[1], Polarity.Negative)],
        };
    }
}
