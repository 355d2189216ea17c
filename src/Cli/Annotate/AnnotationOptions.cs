using System.CommandLine;
using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Cli.Annotate.Flags;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Sharding;
using static Ionweave.Cli.GroupedHelp;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate;

/// <summary>The options of <c>annotate</c>, which a convergence study takes too.</summary>
internal sealed class AnnotationOptions
{
    private static readonly AnnotationSettings Defaults = new();

    private readonly ModeFlags modes;
    private readonly Option<string> output = Out();
    private readonly Option<string[]> databases = new("--db")
    {
        Description =
            "A compound list: a table, xlsx, SDF, MSP, SBML, or HMDB or mzMatch XML. "
            + "May be repeated. [default: a built-in library of metabolites and lipids]",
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
    private readonly Option<double> ppm = WindowPpm();
    private readonly Option<double> resolution = Number<double>(
        "--resolution",
        "Resolving power at m/z 200, which decides what isotopologues merge. [default: estimated]",
        1000,
        10_000_000
    );
    private readonly Option<string[]> without = new("--without")
    {
        Description =
            $"A part of joint to leave out, to see what it changes: {string.Join(", ", ModelPartNames.All.Keys)}. May be repeated.",
        HelpName = "PART",
    };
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
    private readonly Option<double> maxMemory = Number<double>(
        "--max-memory",
        "Refuse a job that is estimated to need more gigabytes than this. [default: what the machine or container has]",
        0.01,
        1e6
    );
    private readonly Option<string[]> raw = new("--raw")
    {
        Description = "An mzML or mzXML run, or a folder or sheet of them, whose peak shapes tell what belongs together. May be repeated.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> spectra = new("--spectra")
    {
        Description = "MS/MS spectra of the features, as MGF, MSP, or a DDA run in mzML or mzXML. May be repeated.",
        HelpName = "FILE",
    };
    private readonly CohortFlags cohort = new();
    private readonly DatabaseOptions database = new();
    private readonly MetAssignFlags metAssign = new();
    private readonly ChemistryFlags chemistry = new();
    private readonly NetworkFlags network = new();
    private readonly RetentionFlags retention = new();

    /// <param name="outputs">The command's flags that only add to its results.</param>
    public AnnotationOptions(Command command, bool takesBothModes, params Option[] outputs)
    {
        modes = new ModeFlags(takesBothModes);
        command.Add(modes.Features);
        Option[] options =
        [
            .. modes.All,
            output,
            databases,
            adducts,
            ppm,
            model,
            .. Under("Samples and runs", cohort.All),
            .. Under("Evidence", [spectra, raw, resolution, flatPrior, neighbours, without]),
            .. Under("Reactions and enumerated formulas", chemistry.All),
            .. Under("Retention times", retention.All),
            .. Under("Further results", outputs),
            .. table.All,
            .. Under("Reading the databases", database.All),
            .. Under("Sampling", [chains, sweeps, maxSweeps, seed, unsharded]),
            .. Under("The metassign model", metAssign.All),
            .. Under("The network model", network.All),
            .. Under(Running, maxMemory),
            overwrite,
        ];
        foreach (var option in options)
            command.Add(option);
    }

    private ModelParts ReadParts(ParseResult parsed) =>
        (parsed.GetValue(without) ?? []).Aggregate(ModelParts.None, (parts, name) => parsed.GetValue(model) != ModelKind.Joint
                ? throw new InputException("--without applies to the joint model. Leave out one of the two.")
            : ModelPartNames.All.TryGetValue(name, out var part) ? parts | part
            : throw new InputException($"--without knows no \"{name}\". Choose from {string.Join(", ", ModelPartNames.All.Keys)}."));

    public AnnotateRequest Read(ParseResult parsed)
    {
        var tables = modes.Read(parsed);
        var settings = new AnnotationSettings
        {
            Model = parsed.GetValue(model),
            WindowPpm = parsed.GetValue(ppm) is > 0 and var window ? window : Defaults.WindowPpm,
            IsWindowGiven = parsed.GetValue(ppm) > 0,
            Without = ReadParts(parsed),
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
            MetAssign = metAssign.Read(parsed, parsed.GetValue(model)),
            Network = network.Read(parsed, parsed.GetValue(model)),
        };
        if (settings.MaxSweeps > 0 && settings.MaxSweeps < settings.Sweeps)
            throw new InputException($"--max-sweeps is below --sweeps ({settings.Sweeps}). Raise the one, or lower the other.");
        var rawRuns = parsed.GetValue(raw) ?? [];
        if (rawRuns.Length > 0 && settings.Model != ModelKind.Joint)
        {
            throw new InputException(
                $"--raw applies to the joint model, and not to {Words.Lower(settings.Model)}. Leave out one of the two."
            );
        }

        var (columns, text) = database.Read(parsed);
        var times = retention.Read(parsed, settings.Model);
        return new AnnotateRequest(
            Array.ConvertAll(tables, mode =>
                cohort.Read(parsed, mode.Paths, table.Read(parsed, mode.Polarity), mode.Polarity ?? Polarity.Positive, settings.WindowPpm)
            ),
            new DatabaseFiles(
                parsed.GetValue(databases) ?? [],
                columns with
                {
                    Descriptors = times?.Descriptors ?? [],
                },
                text,
                TableOptions.Given(parsed, database.All)
            ),
            parsed.GetValue(adducts),
            rawRuns,
            parsed.GetValue(spectra) ?? [],
            chemistry.Read(parsed),
            times,
            settings,
            parsed.GetValue(maxMemory) is > 0 and var given ? given : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9,
            parsed.GetRequiredValue(output),
            parsed.GetValue(overwrite)
        );

        static int PowerOfTwo(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)count);
    }
}
