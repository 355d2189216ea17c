using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Report;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Inference.Mrm.Library;
using static Ionweave.Cli.Jobs.Json;

namespace Ionweave.Cli.Mrm;

internal sealed class EvaluateCommand : MrmJobCommand
{
    private const string ScoresName = "scores.json";
    private const string ProductsName = "products.tsv";
    private const string Summary = """
        Score a model and its panels against spectra that it was not trained on.

        Example: ionweave mrm evaluate held-out.msp --model massbank.model --candidates structures.tsv --out scores
        """;

    private static readonly int[] Ranks = [1, 5, 20];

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
            Covered(reader.Pool, model, frame.Terminal),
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
            frame.Terminal.Warn($"The candidates lack the structures of {Terminal.Count(plan.AddedIons, "ion")}, which were added.");

        var scores = await frame.RunAsync(runner => new MrmPanelJob(model, runner).EvaluateAsync(plan, panels.Read(parsed)));
        var figures = new JsonObject { ["all"] = Describe(scores) };
        foreach (var polarity in plan.Measured.Select(library => library.Polarity))
            figures[polarity.Name()] = Describe(scores.Of(polarity));
        frame.Publish(
            [
                (ScoresName, stream => Write(stream, figures)),
                (ProductsName, stream => MrmTables.WriteProductScores(stream, scores.Products)),
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, [.. reader.Skipped, .. candidates.Skipped])),
                (ReportPage.FileName, stream => EvaluationReport.Of(frame, model, scores, panels.Read(parsed).Size).Write(stream)),
            ],
            new JsonObject { ["method"] = Cli.Options.Lower(model.Method), ["scores"] = figures }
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

    private static IonLibrary[] Covered(SpectrumPool pool, MrmModel model, Terminal terminal)
    {
        var measured = Enum.GetValues<Polarity>()
            .Select(polarity => pool.ToLibrary(polarity, int.MaxValue))
            .Where(library => library.Ions.Length > 0)
            .ToArray();
        foreach (var library in measured.Where(library => model.For(library.Polarity) is null))
        {
            var problem =
                $"The model has no {Cli.Options.Lower(library.Polarity)} mode, "
                + $"so {Terminal.Count(library.Ions.Length, "ion")} cannot be scored.";
            terminal.Warn(measured.Length > 1 ? problem : throw new InputException($"{problem} Train it on spectra of that mode."));
        }

        return Array.FindAll(measured, library => model.For(library.Polarity) is not null);
    }

    private static JsonObject Describe(Scores scores)
    {
        var figures = new JsonObject
        {
            ["products"] = scores.Products.Length,
            ["auc_median"] = Rounded(scores.MedianAuc),
            ["conditioned_auc_mean"] = Rounded(scores.MeanConditionedAuc),
            ["substructure_auc_median"] = Rounded(scores.MedianSubstructureAuc),
            ["brier"] = Rounded(scores.Brier),
            ["ions"] = scores.Trials.Length,
            ["detected"] = Rounded(scores.Detected()),
            ["top1_claimed_of_detected"] = Rounded(scores.ClaimedTop),
            ["product_mz_within_0.1"] = Rounded(scores.ProductMzWithin(0.1)),
            ["product_mz_within_0.01"] = Rounded(scores.ProductMzWithin(0.01)),
        };
        foreach (var k in Ranks)
        {
            figures[$"top{k}"] = Rounded(scores.Top(k));
            figures[$"top{k}_of_detected"] = Rounded(scores.Top(k) / scores.Detected());
            figures[$"top{k}_random"] = Rounded(scores.RandomTop(k));
        }

        return figures;
    }
}
