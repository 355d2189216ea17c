using System.CommandLine;
using Ionweave.Cli.Annotate;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Convergence;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Converge;

/// <summary>The options of <c>converge</c>: those of <c>annotate</c>, with chains of a fixed length.</summary>
internal sealed class ConvergeCommand : JobCommand
{
    private const string Summary = """
        Run many chains of a model from dispersed starts, and say how long they must be.

        Example: ionweave converge features.csv --polarity positive --chains 64 --out study
        """;

    private const int DefaultChains = 16;

    private readonly Option<double> targetMcse = Number<double>(
        "--target-mcse",
        "The Monte Carlo standard error that is wanted of every probability.",
        0.0001,
        0.5,
        0.02
    );
    private readonly Option<int> export = Number<int>(
        "--export",
        "How many of the worst probabilities have their draws in draws.csv.",
        1,
        1000,
        50
    );
    private readonly AnnotationOptions annotation;

    public ConvergeCommand(Terminal terminal)
        : base("converge", Summary, terminal)
    {
        annotation = new AnnotationOptions(this, takesBothModes: false);
        Shared("--chains").DefaultValueFactory = _ => DefaultChains;
        Shared("--sweeps").Description =
            $"Sweeps that count in each chain, after as many of warm-up; rounded up to a power of two, from {StudyDesign.MinSweeps}.";
        Shared("--max-sweeps").Hidden = true;
        Offer(targetMcse, export);

        Option<int> Shared(string name) => Options.OfType<Option<int>>().Single(option => option.Name == name);
    }

    protected override Task RunAsync(ParseResult parsed, JobFrame frame)
    {
        var request = annotation.Read(parsed);
        var settings = request.Settings with { Sweeps = Math.Max(request.Settings.Sweeps, StudyDesign.MinSweeps) };
        if (settings.Model == ModelKind.Mass)
        {
            throw new InputException(
                "The mass model has nothing to sample: its probabilities are exact. Choose --model joint, metassign or network."
            );
        }

        if (settings.MaxSweeps > 0)
        {
            throw new InputException(
                "converge never extends its chains, so --max-sweeps has no meaning here. Give their length with --sweeps."
            );
        }

        if (settings.Chains < 2)
            throw new InputException("A convergence study compares chains. Give --chains 2 or more.");
        var design = new StudyDesign(settings.Seed, settings.Chains, settings.Sweeps, parsed.GetValue(targetMcse), parsed.GetValue(export));
        return ConvergeRun.RunAsync(request with { Settings = settings }, design, frame);
    }
}
