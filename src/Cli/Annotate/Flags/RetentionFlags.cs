using System.CommandLine;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Models;

namespace Ionweave.Cli.Annotate.Flags;

/// <summary>The flags for library times and predicted times.</summary>
internal sealed class RetentionFlags
{
    private const int MaxDescriptors = 200;

    private readonly Option<double> spreadFlag = Options.Number<double>(
        "--rt-error",
        "The typical error of the database's retention times, in seconds; 0 ignores them. [default: 1% of the run, at least 3]",
        0,
        100_000
    );
    private readonly Option<string[]> descriptorsFlag = new("--rt-descriptors")
    {
        Description = "Columns of the database, such as logP, to predict retention times from. Join them with commas.",
        HelpName = "NAMES",
    };
    private readonly Option<string> standardsFlag = new("--rt-standards")
    {
        Description =
            "Compounds with those columns and a time, to train the prediction on. [default: those of the database that have a time]",
        HelpName = "FILE",
    };
    private readonly Option<double> voidFlag = Options.Number<double>(
        "--void-time",
        "The column's dead time in seconds, for the prediction. [default: half the earliest standard's time]",
        0.01,
        100_000
    );

    public Option[] All => [spreadFlag, descriptorsFlag, standardsFlag, voidFlag];

    /// <summary>Null under a model that uses no expected times.</summary>
    public RetentionSource? Read(ParseResult parsed, ModelKind model)
    {
        var given = All.Where(flag => parsed.GetResult(flag) is not null).ToList();
        if (model is not (ModelKind.Joint or ModelKind.Network))
        {
            return given.Count == 0
                ? null
                : throw new InputException($"{given[0].Name} belongs to the joint and network models. Remove it, or choose one of them.");
        }

        string[] descriptors =
        [
            .. (parsed.GetValue(descriptorsFlag) ?? [])
                .SelectMany(names => names.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                .Distinct(),
        ];
        if (descriptors.Length > MaxDescriptors)
            throw new InputException($"--rt-descriptors names more than {MaxDescriptors} columns. Keep those that bear on retention.");
        if (descriptors.Length == 0 && given.Find(flag => flag != spreadFlag) is { } idle)
            throw new InputException($"{idle.Name} needs columns to predict times from. Name them, as in --rt-descriptors logP,TPSA.");
        return new(Given(spreadFlag), descriptors, parsed.GetValue(standardsFlag), Given(voidFlag));

        double? Given(Option<double> flag) => given.Contains(flag) ? parsed.GetValue(flag) : null;
    }
}
