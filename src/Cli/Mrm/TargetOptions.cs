using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Cli.Mrm;

/// <summary>The model and the candidates that it is applied to, which an annotation may narrow down.</summary>
internal sealed class TargetOptions
{
    private readonly Option<string> annotation = new("--annotation")
    {
        Description = "The results of annotate. Only candidates with a formula that it found are kept, with its probabilities and times.",
        HelpName = "DIR",
    };
    private readonly Option<double> minProbability = Options.Number<double>(
        "--min-probability",
        "The least probability of an annotated compound to follow.",
        0.001,
        1,
        0.5
    );
    private readonly Option<double> rtWindow = Options.Number<double>(
        "--rt-window",
        "The whole width of a retention-time window, in seconds.",
        1,
        100_000,
        60
    );

    public Option<string> Model { get; } =
        new("--model")
        {
            Description = "The file that \"mrm train\" wrote.",
            HelpName = "MODEL",
            Required = true,
        };

    public Option<string> Candidates { get; } =
        new("--candidates")
        {
            Description = "A table with a smiles column, and optionally id, name, prior and rt_seconds.",
            HelpName = "FILE",
            Required = true,
        };

    public Option[] All => [Model, Candidates, annotation, minProbability, rtWindow];

    public double RtWindowSeconds(ParseResult parsed) => parsed.GetValue(rtWindow);

    public Setting[] Settings(ParseResult parsed) =>
        [new("min_probability", parsed.GetValue(minProbability)), new("rt_window", RtWindowSeconds(parsed))];

    public MrmModel ReadModel(ParseResult parsed, InputLog inputs) => inputs.Read("model", parsed.GetRequiredValue(Model), ModelFile.Read);

    public CandidateList ReadCandidates(ParseResult parsed, JobFrame frame)
    {
        var list = frame.Inputs.Read("candidates", parsed.GetRequiredValue(Candidates), CandidateReader.Read);
        if (parsed.GetValue(annotation) is { } given)
            list = list with { Targets = Restrict(list.Targets, given, parsed.GetValue(minProbability), frame) };
        var crowded = Precursor
            .Group(list.Targets, Polarity.Positive)
            .Concat(Precursor.Group(list.Targets, Polarity.Negative))
            .MaxBy(bin => bin.Targets.Length)!;
        return crowded.Targets.Length <= Precursor.MaxTargets
            ? list
            : throw new InputException(
                $"{parsed.GetValue(Candidates)} has {crowded.Targets.Length:N0} candidates at m/z {crowded.BinMz:0.0}, "
                    + $"past the limit of {Precursor.MaxTargets:N0} for one precursor. Keep the plausible ones."
            );
    }

    private static Target[] Restrict(Target[] targets, string given, double least, JobFrame frame)
    {
        var path = Directory.Exists(given) ? Path.Combine(given, AnnotationReader.FileName) : given;
        var elutions = Array.FindAll(frame.Inputs.Read("annotation", path, AnnotationReader.Read), elution => elution.Probability >= least);
        var kept = Elution.Restrict(targets, elutions);
        if (kept.Length == 0)
        {
            throw new InputException(
                $"{path}: no formula with a probability of {least} or more has a structure among the candidates. "
                    + "Add candidates, or lower --min-probability."
            );
        }

        string[] lacking = [.. elutions.Select(elution => elution.Formula).Except(kept.Select(target => target.Formula.ToString()))];
        if (lacking.Length > 0)
        {
            frame.Terminal.Warn(
                $"The candidates have no structure for {lacking.Length:N0} of the annotated formulas: "
                    + $"{InputException.QuoteFirst(5, lacking)}."
            );
        }

        return kept;
    }
}
