using System.CommandLine;
using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Inference.Sharding;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate;

/// <summary>The options of <c>annotate</c>.</summary>
internal sealed class AnnotateCommand : Command
{
    private const string Summary = """
        Say which compounds explain a feature table, with probabilities.

        Example: ionweave annotate features.csv --polarity positive --db hmdb.tsv --out results
        """;

    private static readonly AnnotationSettings Defaults = new();

    private readonly Argument<string[]> features = new("FEATURES")
    {
        Description = "A delimited table of m/z, retention time and intensities: plain, xcms, El-MAVEN or asari. It may be gzipped.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<Polarity> polarity = IonMode();
    private readonly Option<string> output = Out();
    private readonly Option<string[]> databases = new("--db")
    {
        Description =
            "A delimited list of compounds with a formula column. May be repeated. [default: a built-in library of common metabolites]",
        HelpName = "FILE",
    };

    private readonly Option<string> adducts = new("--adducts")
    {
        Description = "The ions to look for, one to a line. [default: common adducts and in-source losses]",
        HelpName = "FILE",
    };
    private readonly Option<ModelKind> model = Choice(
        "--model",
        "joint weighs isotopes, adducts and co-elution; mass uses m/z alone. [default: joint]",
        ("joint", ModelKind.Joint),
        ("mass", ModelKind.Mass)
    );
    private readonly Option<bool> flatPrior = new("--flat-prior")
    {
        Description = "Give every formula the same prior, whatever its elements, name or place.",
    };
    private readonly Option<double> ppm = Number<double>(
        "--ppm",
        "The search window on either side of a mass. The error within it is learned.",
        0.1,
        200,
        Defaults.WindowPpm
    );
    private readonly Option<double> resolution = Number<double>(
        "--resolution",
        "Resolving power at m/z 200, which decides what isotopologues merge. [default: estimated]",
        1000,
        10_000_000
    );
    private readonly Option<TimeUnit?> rtUnit = Choice<TimeUnit?>(
        "--rt-unit",
        "The unit of the table's times. [default: detected]",
        ("s|sec|seconds", TimeUnit.Seconds),
        ("min|minutes", TimeUnit.Minutes)
    );
    private readonly Option<string[]> sampleColumns = new("--sample-columns")
    {
        Description = "A sample column's name, with * and ? as wildcards. May be repeated. [default: detected]",
        HelpName = "NAME",
    };

    private readonly Option<int> chains = Number<int>("--chains", "Independent Gibbs chains.", 1, 1024, Defaults.Chains);
    private readonly Option<int> sweeps = Number<int>(
        "--sweeps",
        "Sweeps per chain before convergence is first checked; rounded up to a power of two.",
        16,
        1 << 16,
        Defaults.Sweeps
    );
    private readonly Option<int> maxSweeps = Number<int>(
        "--max-sweeps",
        "The longest that unconverged chains are extended to; rounded likewise. [default: 16 times --sweeps, and further where that is cheap]",
        16,
        1 << 24
    );
    private readonly Option<long> seed = Number<long>(
        "--seed",
        "The same seed gives the same tables, on any number of threads or nodes.",
        0,
        long.MaxValue,
        Defaults.Seed
    );
    private readonly Option<bool> unsharded = new("--unsharded")
    {
        Description = "Keep the data in one shard, to check the effect of sharding.",
    };
    private readonly Option<bool> overwrite = Overwrite();
    private readonly EngineOptions engine = new();

    public AnnotateCommand(Terminal terminal)
        : base("annotate", Summary)
    {
        Add(features);
        Option[] options =
        [
            polarity,
            output,
            databases,
            adducts,
            model,
            flatPrior,
            ppm,
            resolution,
            rtUnit,
            sampleColumns,
            chains,
            sweeps,
            maxSweeps,
            seed,
            unsharded,
            overwrite,
            .. engine.All,
        ];
        foreach (var option in options)
            Add(option);
        SetAction((parsed, cancellation) => AnnotateRun.RunAsync(Read(parsed), engine.Read(parsed, terminal), terminal, cancellation));
    }

    private AnnotateRequest Read(ParseResult parsed)
    {
        var tables = parsed.GetRequiredValue(features);
        if (Array.Find(tables, table => table.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
            throw new InputException($"{InputException.Quote(unknown)} is not an option of annotate. See: ionweave annotate --help");
        if (tables.Length > 1)
        {
            throw new InputException(
                $"annotate takes one feature table, but {tables.Length} are named. Align them into one, with a column for each sample; repeat --db for each database."
            );
        }

        var settings = new AnnotationSettings
        {
            Model = parsed.GetValue(model),
            WindowPpm = parsed.GetValue(ppm),
            Resolution = parsed.GetValue(resolution),
            FlatPrior = parsed.GetValue(flatPrior),
            Chains = parsed.GetValue(chains),
            Sweeps = PowerOfTwo(parsed.GetValue(sweeps)),
            MaxSweeps = PowerOfTwo(parsed.GetValue(maxSweeps)),
            Seed = parsed.GetValue(seed),
            Limits = parsed.GetValue(unsharded) ? ShardLimits.Unsharded : ShardLimits.Default,
        };
        if (settings.MaxSweeps > 0 && settings.MaxSweeps < settings.Sweeps)
            throw new InputException($"--max-sweeps is below --sweeps ({settings.Sweeps}). Raise the one, or lower the other.");
        return new AnnotateRequest(
            tables[0],
            parsed.GetValue(databases) ?? [],
            parsed.GetValue(adducts),
            parsed.GetValue(polarity),
            parsed.GetValue(rtUnit),
            parsed.GetValue(sampleColumns) ?? [],
            settings,
            parsed.GetRequiredValue(output),
            parsed.GetValue(overwrite)
        );

        static int PowerOfTwo(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)count);
    }
}
