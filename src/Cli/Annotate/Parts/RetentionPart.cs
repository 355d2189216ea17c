using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>Gives the study each compound's expected time: its library time, or one predicted from the user's standards.</summary>
internal sealed class RetentionPart : AnnotatePart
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
    private double? spreadSeconds,
        voidSeconds;
    private string? standardsPath;
    private List<Compound>? standards;
    private RetentionRegression? regression;
    private JsonObject? details;

    public override IEnumerable<Option> Flags => [spreadFlag, descriptorsFlag, standardsFlag, voidFlag];

    public string[] DescriptorColumns { get; private set; } = [];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        var given = Flags.Where(flag => parsed.GetResult(flag) is not null).ToList();
        if (given.Count > 0 && !UsesTimes(settings))
            throw new InputException($"{given[0].Name} belongs to the joint and network models. Remove it, or choose one of them.");
        DescriptorColumns =
        [
            .. (parsed.GetValue(descriptorsFlag) ?? [])
                .SelectMany(names => names.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                .Distinct(),
        ];
        if (DescriptorColumns.Length > MaxDescriptors)
            throw new InputException($"--rt-descriptors names more than {MaxDescriptors} columns. Keep those that bear on retention.");
        if (DescriptorColumns.Length == 0 && given.Find(flag => flag != spreadFlag) is { } idle)
            throw new InputException($"{idle.Name} needs columns to predict times from. Name them, as in --rt-descriptors logP,TPSA.");
        spreadSeconds = Given(spreadFlag);
        voidSeconds = Given(voidFlag);
        standardsPath = parsed.GetValue(standardsFlag);
        return settings;

        double? Given(Option<double> flag) => given.Contains(flag) ? parsed.GetValue(flag) : null;
    }

    public override void Read(AnnotateRequest request, JobFrame frame)
    {
        if (standardsPath is null)
            return;
        var settings = new DatabaseSettings { Descriptors = DescriptorColumns, RtUnit = request.Part<DatabasePart>().Columns.RtUnit };
        standards = frame.Inputs.ReadDatabase("rt-standards", InputFile.Open(standardsPath), "standard:", settings).Compounds;
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) =>
        UsesTimes(request.Settings)
            ? [new("rt_error", spreadSeconds), Setting.List("rt_descriptors", DescriptorColumns), new("void_time", voidSeconds)]
            : [];

    public override Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame) =>
        Task.FromResult(
            UsesTimes(request.Settings) ? inputs.Study with { ExpectedTimes = Expect(inputs.Study, frame.Terminal) } : inputs.Study
        );

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (details is not null)
            result.Details["retention"] = details;
        if (regression is { Errors: var errors })
        {
            result.Summary.Add(
                (
                    "Times",
                    $"predicted from {regression.StandardCount:N0} standards; cross-validated error "
                        + $"{errors.MedianSeconds:0.#} s (median), {100 * errors.MeanRelative:0.#}% (mean), Q2 {errors.Q2:0.00}"
                )
            );
        }

        return Task.CompletedTask;
    }

    private static bool UsesTimes(AnnotationSettings settings) => settings.Model is ModelKind.Joint or ModelKind.Network;

    private ExpectedTimes? Expect(Study study, Terminal terminal)
    {
        Compound[] timed =
        [
            .. study.Candidates.SelectMany(candidate => candidate.Compounds).Where(compound => !double.IsNaN(compound.RtSeconds)),
        ];
        if ((timed.Length == 0 || spreadSeconds == 0) && DescriptorColumns.Length == 0)
            return null;
        var runSeconds = study.Peaks.RtSeconds.Max();
        if (runSeconds <= 0)
        {
            terminal.Warn("The features have no retention times, so those of the compounds are not used.");
            return null;
        }

        var spread = spreadSeconds ?? Math.Max(3, runSeconds / 100);
        details = new JsonObject { ["library_times"] = spread > 0 ? timed.Length : 0, ["library_error_seconds"] = Json.Rounded(spread) };
        if (spread > 0 && timed.Length > 0)
        {
            terminal.Say(
                $"Library times for {Terminal.Count(timed.Length, "compound")}, taken to be off by about {spread:0.#} s (--rt-error)."
            );
        }

        if (DescriptorColumns.Length > 0)
            regression = Train(standards?.FindAll(standard => !double.IsNaN(standard.RtSeconds)).ToArray() ?? timed, details, terminal);
        return TimeLibrary.ExpectedTimesOf(study.Candidates, spread, regression);
    }

    private RetentionRegression? Train(Compound[] timed, JsonObject record, Terminal terminal)
    {
        var deadSeconds = voidSeconds
            ?? (timed.Select(standard => standard.RtSeconds).Where(seconds => seconds > 0).DefaultIfEmpty().Min() / 2);
        var usable = Array.FindAll(timed, standard => RetentionRegression.CanTrainOn(standard, deadSeconds));
        var needed = RetentionRegression.MinStandards(DescriptorColumns.Length);
        record["standards"] = usable.Length;
        if (usable.Length < needed)
        {
            terminal.Warn(
                "Too few standards to predict retention times: "
                    + $"{usable.Length:N0} have every descriptor and a time after the void time, and {needed} are needed. "
                    + "No time is predicted. Add standards, or name fewer --rt-descriptors."
            );
            return null;
        }

        if (usable.Length < timed.Length)
        {
            terminal.Warn(
                $"Left out {Terminal.Count(timed.Length - usable.Length, "standard")} without every descriptor, "
                    + "or with a time up to the void time."
            );
        }

        var fit = new RetentionRegression(usable, deadSeconds);
        record["void_seconds"] = Json.Rounded(deadSeconds);
        record["cross_validated_q2"] = Json.Rounded(fit.Errors.Q2);
        record["cross_validated_median_seconds"] = Json.Rounded(fit.Errors.MedianSeconds);
        record["cross_validated_mean_relative"] = Json.Rounded(fit.Errors.MeanRelative);
        if (fit.Errors.Q2 > 0)
            return fit;
        terminal.Warn(
            "Cross-validated, the descriptors predict the standards' times no better than their mean does. "
                + "No time is predicted. Try other --rt-descriptors."
        );
        return null;
    }
}
