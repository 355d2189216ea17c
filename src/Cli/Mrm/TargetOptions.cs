using System.CommandLine;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm.Trained;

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

    public CandidateList ReadCandidates(ParseResult parsed, JobFrame frame) =>
        CandidateFiles.Read(
            parsed.GetRequiredValue(Candidates),
            parsed.GetValue(annotation),
            parsed.GetValue(minProbability),
            frame.Inputs
        );
}
