using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Formats;

namespace Ionweave.Cli.Annotate.Flags;

internal sealed record ChemistryRequest(string? Reactions, string? Transformations, ElementBounds? Enumerate);

/// <summary>The flags that say what connects compounds, and which formulas to add to them.</summary>
internal sealed class ChemistryFlags
{
    private readonly Option<string> reactionsFlag = new("--reactions")
    {
        Description = "Known reactions that connect the database's compounds: id pairs, equations or an SBML model.",
        HelpName = "FILE",
    };
    private readonly Option<string> transformationsFlag = new("--transformations")
    {
        Description = "Changes of formula that connect compounds, with the columns name and change. [default: common biotransformations]",
        HelpName = "FILE",
    };

    private readonly Option<string> enumerate = new("--enumerate")
    {
        Description =
            $"Add every plausible formula within these element bounds that fits a feature. \"default\" is \"{ElementBounds.Usual}\".",
        HelpName = "BOUNDS",
    };

    public Option[] All => [reactionsFlag, transformationsFlag, enumerate];

    public ChemistryRequest Read(ParseResult parsed) =>
        (parsed.GetValue(reactionsFlag), parsed.GetValue(transformationsFlag)) switch
        {
            (not null, not null) => throw new InputException(
                "--reactions and --transformations each say what connects compounds. Give one of them."
            ),
            var (reactions, transformations) => new(
                reactions,
                transformations,
                parsed.GetValue(enumerate) is { } written ? Bounds(written) : null
            ),
        };

    private static ElementBounds Bounds(string written)
    {
        try
        {
            return ElementBounds.Parse(written == "default" ? ElementBounds.Usual : written);
        }
        catch (FormatException error)
        {
            throw new InputException(
                $"--enumerate {InputException.Quote(written)}: {error.Message}. "
                    + $"Write bounds like \"{ElementBounds.Usual}\", or \"default\"."
            );
        }
    }
}
