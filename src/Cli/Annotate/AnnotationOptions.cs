using System.CommandLine;
using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Cli.Annotate.Parts;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Inference.Sharding;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate;

/// <summary>The options of <c>annotate</c>, which a convergence study takes too.</summary>
internal sealed class AnnotationOptions
{
    private static readonly AnnotationSettings Defaults = new();

    private readonly Argument<string[]> features = new("FEATURES")
    {
        Description =
            "A table of m/z, retention time and intensities, as a peak picker exports it; "
            + "or the tables of several runs, their folder, or a sample sheet.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<Polarity> polarity = IonMode();
    private readonly Option<string> output = Out();
    private readonly Option<string[]> databases = new("--db")
    {
        Description =
            "A compound list: a table, xlsx, SDF, MSP, SBML, or HMDB or mzMatch XML. "
            + "May be repeated. [default: a built-in library of common metabolites]",
        HelpName = "FILE",
    };

    private readonly Option<string> adducts = Adducts();
    private readonly Option<ModelKind> model = Choice(
        "--model",
        "joint weighs all the evidence; metassign and network are the published methods; mass uses m/z alone. [default: joint]",
        ("joint", ModelKind.Joint),
        ("metassign", ModelKind.MetAssign),
        ("network", ModelKind.Network),
        ("mass", ModelKind.Mass)
    );
    private readonly Option<bool> flatPrior = new("--flat-prior")
    {
        Description = "Give every formula the same prior, whatever its elements, name or place.",
    };
    private readonly Option<Switch?> neighbours = OnOff(
        "--neighbours",
        "Whether joint favours a formula whose biochemical neighbours are present. [default: on, but off under --flat-prior]"
    );
    private readonly Option<double> ppm = Number<double>(
        "--ppm",
        "The search window on either side of a mass. joint learns the error within it; metassign takes it as two standard deviations.",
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
    private readonly TableOptions table = new();
    private readonly Option<int> chains = Chains(Defaults.Chains);
    private readonly Option<int> sweeps = Number<int>(
        "--sweeps",
        "Sweeps per chain before convergence is first checked; rounded up to a power of two.",
        16,
        1 << 16,
        Defaults.Sweeps
    );
    private readonly Option<int> maxSweeps = Number<int>(
        "--max-sweeps",
        "The longest that unconverged chains are extended to; rounded likewise. "
            + "[default: 16 times --sweeps, and further where that is cheap]",
        16,
        1 << 24
    );
    private readonly Option<long> seed = Seed(Defaults.Seed);
    private readonly Option<bool> unsharded = new("--unsharded")
    {
        Description = "Keep the data in one shard, to check the effect of sharding.",
    };
    private readonly Option<bool> overwrite = Overwrite();
    private readonly AnnotatePart[] parts;

    /// <param name="withOutputs">Whether to offer the parts that only add to the results.</param>
    public AnnotationOptions(Command command, bool withOutputs)
    {
        // The report comes last, since it shows what the others found.
        AnnotatePart[] all =
        [
            new CohortPart(),
            new DatabasePart(),
            new MemoryPart(),
            new PeakShapePart(),
            new MetAssignPart(),
            new NetworkPart(),
            new RetentionPart(),
            new DecoyPart(),
            new GraphPart(),
            new FollowUpPart(),
            new MzTabPart(),
            new ReportPart(),
        ];
        parts = Array.FindAll(all, part => withOutputs || !part.IsOutput);
        command.Add(features);
        Option[] options =
        [
            polarity,
            output,
            databases,
            adducts,
            model,
            flatPrior,
            neighbours,
            ppm,
            resolution,
            .. table.All,
            chains,
            sweeps,
            maxSweeps,
            seed,
            unsharded,
            .. parts.SelectMany(part => part.Flags),
            overwrite,
        ];
        foreach (var option in options)
            command.Add(option);
    }

    public AnnotateRequest Read(ParseResult parsed)
    {
        var tables = Paths(parsed, features);
        var settings = new AnnotationSettings
        {
            Model = parsed.GetValue(model),
            WindowPpm = parsed.GetValue(ppm),
            Resolution = parsed.GetValue(resolution),
            FlatPrior = parsed.GetValue(flatPrior),
            Neighbours = parsed.GetValue(neighbours) is { } chosen
                ? chosen == Switch.On
                : parsed.GetValue(model) == ModelKind.Joint && !parsed.GetValue(flatPrior),
            Chains = parsed.GetValue(chains),
            Sweeps = PowerOfTwo(parsed.GetValue(sweeps)),
            MaxSweeps = PowerOfTwo(parsed.GetValue(maxSweeps)),
            Seed = parsed.GetValue(seed),
            Limits = parsed.GetValue(unsharded) ? ShardLimits.Unsharded : ShardLimits.Default,
        };
        if (settings.MaxSweeps > 0 && settings.MaxSweeps < settings.Sweeps)
            throw new InputException($"--max-sweeps is below --sweeps ({settings.Sweeps}). Raise the one, or lower the other.");
        return new AnnotateRequest(
            tables,
            parsed.GetValue(databases) ?? [],
            parsed.GetValue(adducts),
            parsed.GetValue(polarity),
            table.Read(parsed),
            parts.Aggregate(settings, (sofar, part) => part.Configure(parsed, sofar)),
            parts,
            parsed.GetRequiredValue(output),
            parsed.GetValue(overwrite)
        );

        static int PowerOfTwo(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)count);
    }
}
