using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Reports.Mrm;

namespace Ionweave.Cli.Mrm;

internal sealed class EvaluateCommand : MrmJobCommand
{
    private const string ScoresName = "scores.json";
    private const string ProductsName = "products.tsv";
    private const string Summary = """
        Score a model and its panels against spectra that it was not trained on.

        Example: ionweave mrm evaluate held-out.msp --model massbank.model --candidates structures.tsv --out scores
        """;

    private readonly SpectraOptions spectra = new();
    private readonly TargetOptions targets = new();
    private readonly PanelOptions panels = new();
    private readonly Option<string> output = Cli.Options.Out();

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", Summary, terminal)
    {
        Add(spectra.Paths);
        targets.Candidates.Required = false;
        targets.Candidates.Description = "A table with a smiles column: the structures to rank among. Without it, the spectra's own.";
        Offer([output, targets.Model, targets.Candidates, .. panels.All, spectra.AssumedEnergy, Overwrite]);
    }

    protected override async Task RunAsync(ParseResult parsed, JobFrame frame)
    {
        var folder = parsed.GetRequiredValue(output);
        var hasCandidates = parsed.GetValue(targets.Candidates) is not null;
        var model = await frame.ReadAsync(() => targets.ReadModel(parsed, frame.Inputs));
        var reader = await frame.ReadAsync(() => spectra.Read(parsed, model.Threshold, frame.Inputs));
        var candidates = hasCandidates ? await frame.ReadAsync(() => targets.ReadCandidates(parsed, frame)) : new CandidateList([], []);
        var plan = new EvaluationPlan(
            LibraryChecks.Covered(reader.Pool, model, frame.Terminal),
            [.. candidates.Targets.Select(target => target with { Prior = 1 })]
        );
        Claim(parsed, frame, folder, [.. panels.Settings(parsed), spectra.Setting(parsed)], ScoresName, ProductsName);
        WarnOfSkipped(frame, reader.Skipped, "spectra");
        WarnOfSkipped(frame, candidates.Skipped, "candidates");
        if (plan.CountTrainedOn(model) is > 0 and var seen)
        {
            frame.Terminal.Warn(
                $"The model was trained on {seen:N0} of the {plan.Measured.Sum(library => library.Ions.Length):N0} scored ions, "
                    + "which flatters it."
            );
        }

        if (!hasCandidates)
            frame.Terminal.Warn("Without --candidates, an ion is ranked only among the other scored ions of its precursor, which is easy.");
        else if (plan.AddedIons > 0)
            frame.Terminal.Warn($"The candidates lack the structures of {Words.Count(plan.AddedIons, "ion")}, which were added.");

        var scores = await frame.RunAsync(runner => new MrmPanelJob(model, runner).EvaluateAsync(plan, panels.Read(parsed)));
        var figures = new JsonObject { ["all"] = MrmDetails.Of(scores) };
        foreach (var polarity in plan.Measured.Select(library => library.Polarity))
            figures[polarity.Name()] = MrmDetails.Of(scores.Of(polarity));
        frame.Publish(
            [
                (ScoresName, stream => Json.Write(stream, figures)),
                (ProductsName, stream => MrmTables.WriteProductScores(stream, scores.Products)),
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, [.. reader.Skipped, .. candidates.Skipped])),
                frame.Report(new EvaluationReport(model, scores, panels.Read(parsed))),
            ],
            new JsonObject { ["method"] = Words.Lower(model.Method), ["scores"] = figures }
        );
        frame.SumUp(
            (
                "Products",
                $"median AUC {scores.MedianAuc:0.000} (substructure search {scores.MedianSubstructureAuc:0.000}); "
                    + $"Brier score {scores.Brier:0.0000}"
            ),
            (
                "Panels",
                $"of {scores.Trials.Length:N0} ions, {scores.Detected():0.0%} detected and "
                    + $"{scores.Top(1):0.0%} ranked first (by chance {scores.RandomTop(1):0.0%})"
            )
        );
    }
}
