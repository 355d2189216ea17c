using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Benchmarks;

/// <summary>The options of <c>benchmark</c>.</summary>
internal sealed class BenchmarkCommand : JobCommand
{
    private const string Summary = """
        Score the models on a sample of known compounds, hidden among decoys.

        Example: ionweave benchmark mix.csv --present mix.tsv --decoys 100,600,1000 --polarity negative --out scores
        """;

    private const int MaxAnnotations = 10_000;

    private static readonly AnnotationSettings Defaults = new();

    private readonly Argument<string> features = new("FEATURES")
    {
        Description = "The sample's feature table. For several runs, the aligned.tsv that annotate writes.",
    };
    private readonly Option<string> present = new("--present")
    {
        Description = "The compounds in the sample, as a database.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<int[]> sizes = Numbers("--decoys", "The numbers of decoys to add to them.", 0, DecoySource.MaxCount);
    private readonly Option<Polarity> polarity = IonMode();
    private readonly Option<string> output = Out();
    private readonly Option<ModelKind[]> models = List<ModelKind>(
        "--models",
        "The models to compare: joint, metassign, network, mass. [default: joint,metassign,mass]",
        "MODEL,...",
        "some of joint, metassign, network and mass",
        text =>
            Enum.GetValues<ModelKind>()
                .Cast<ModelKind?>()
                .FirstOrDefault(model => Words.Lower(model!.Value).Equals(text, StringComparison.OrdinalIgnoreCase))
    );
    private readonly Option<double[]> cutoffs = Numbers(
        "--cutoffs",
        "Intensities below which features are left out. [default: 0]",
        0,
        1e15
    );
    private readonly Option<long[]> seeds = Numbers(
        "--seeds",
        "Each seed has its own decoys and chains; the figures are their means. [default: 1]",
        0,
        long.MaxValue
    );
    private readonly Option<string> truth = new("--truth")
    {
        Description = "The right formula of each feature_id that has one. [default: judge a feature by whether its formula is present]",
        HelpName = "FILE",
    };
    private readonly Option<DecoyMasses> masses = Choice(
        "--decoy-masses",
        "Near those of the compounds as far as there are any, or across the range. [default: near]",
        ("near", DecoyMasses.Near),
        ("range", DecoyMasses.Range)
    );
    private readonly Option<double> decoyPpm = Number<double>("--decoy-ppm", "How near.", 0.01, 200, NearDecoys.UsualPpm);
    private readonly Option<string> from = new("--from")
    {
        Description = "A database to draw the decoys from. [default: made-up formulas]",
        HelpName = "FILE",
    };
    private readonly Option<string> adducts = Adducts();
    private readonly Option<string?> prior = Choice<string?>(
        "--prior",
        "A prior that is learned by elements could tell decoys by their looks. [default: flat]",
        ("flat", "flat"),
        ("learned", "learned")
    );

    // Accepted so that annotate's options can be pasted here.
    private readonly Option<bool> flatPrior = new("--flat-prior") { Hidden = true };
    private readonly Option<double> ppm = WindowPpm();
    private readonly Option<int> chains = Chains(Defaults.Chains);
    private readonly TableOptions table = new();
    private readonly Option<bool> overwrite = Overwrite();

    public BenchmarkCommand(Terminal terminal)
        : base("benchmark", Summary, terminal)
    {
        sizes.Required = true;
        models.Aliases.Add("--model");
        seeds.Aliases.Add("--seed");
        Add(features);
        Offer([
            present,
            sizes,
            polarity,
            output,
            truth,
            models,
            .. GroupedHelp.Under("Decoys", masses, decoyPpm, from),
            .. GroupedHelp.Under("Annotating and scoring", cutoffs, seeds, adducts, prior, flatPrior, ppm, chains),
            .. table.All,
            overwrite,
        ]);
    }

    protected override Task RunAsync(ParseResult parsed, JobFrame frame) => BenchmarkRun.RunAsync(Read(parsed), frame);

    private static Option<T[]> Numbers<T>(string name, string description, T min, T max)
        where T : struct, INumber<T> =>
        List<T>(
            name,
            description,
            "N,N,...",
            $"{(typeof(T) == typeof(double) ? "numbers" : "whole numbers")} from {min} to {max}",
            // "100,000" would otherwise be read as two sizes, 100 and 0.
            text =>
                text is not ['0', >= '0' and <= '9', ..]
                && T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && value >= min
                && value <= max
                    ? value
                    : null
        );

    private static Option<T[]> List<T>(string name, string description, string helpName, string wanted, Func<string, T?> parse)
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                var items = result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries)).ToArray();
                if (Array.Find(items, item => parse(item) is null) is { } bad)
                {
                    result.AddError(
                        $"{name} must list {wanted}, with commas between them and none within. {InputException.Quote(bad)} is not one."
                    );
                }

                return [.. items.Select(item => parse(item) ?? default).Distinct()];
            },
        };

    private BenchmarkRequest Read(ParseResult parsed)
    {
        var grid = new BenchmarkGrid(
            [.. parsed.GetRequiredValue(sizes).Order()],
            [.. Or(cutoffs, 0).Select(cutoff => Math.Round(cutoff, 3)).Distinct().Order()],
            Or(models, ModelKind.Joint, ModelKind.MetAssign, ModelKind.Mass),
            [.. Or(seeds, Defaults.Seed).Order()]
        );
        if (parsed.GetValue(flatPrior) && parsed.GetValue(prior) == "learned")
            throw new InputException("--flat-prior contradicts --prior learned. Leave one out.");
        if (grid.Count > MaxAnnotations)
        {
            throw new InputException(
                $"The grid has {grid.Count:N0} annotations, above the limit of {MaxAnnotations:N0}. Shorten its lists."
            );
        }

        return new BenchmarkRequest
        {
            Features = parsed.GetRequiredValue(features),
            Present = parsed.GetRequiredValue(present),
            Truth = parsed.GetValue(truth),
            From = parsed.GetValue(from),
            Adducts = parsed.GetValue(adducts),
            Polarity = parsed.GetValue(polarity),
            Table = table.Read(parsed, parsed.GetValue(polarity)),
            Grid = grid,
            Masses = parsed.GetValue(masses),
            DecoyPpm = parsed.GetValue(decoyPpm),
            Settings = Defaults with
            {
                FlatPrior = parsed.GetValue(prior) != "learned",
                Neighbours = false,
                WindowPpm = parsed.GetValue(ppm) is > 0 and var given ? given : Defaults.WindowPpm,
                IsWindowGiven = parsed.GetValue(ppm) > 0,
                Chains = parsed.GetValue(chains),
            },
            Out = parsed.GetRequiredValue(output),
            Overwrite = parsed.GetValue(overwrite),
        };

        T[] Or<T>(Option<T[]> option, params T[] usual) => parsed.GetValue(option) is [_, ..] given ? given : usual;
    }
}
