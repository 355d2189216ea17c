using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Benchmarks;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Benchmarks;
using Ionweave.Formats.Report;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>
/// Checks the q-values by annotating a second time, with decoys in the database. The results themselves never see a decoy.
/// </summary>
internal sealed class DecoyPart : AnnotatePart
{
    private readonly Option<DecoyKind?> check = Options.Choice<DecoyKind?>(
        "--check-fdr",
        "Check the q-values by a second annotation with decoys: entrapment formulas, or impossible adducts.",
        ("formulas|entrapment", DecoyKind.Formulas),
        ("adducts", DecoyKind.Adducts)
    );

    private DecoyKind? kind;

    public override bool IsOutput => true;

    public override IEnumerable<Option> Flags => [check];

    public override IEnumerable<string> FileNames => [DecoyTables.CheckName];

    /// <summary>For the report; null if there was no check.</summary>
    public Plot? Plot { get; private set; }

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        kind = parsed.GetValue(check);
        return settings;
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) => kind is { } chosen ? [Setting.Of("check_fdr", chosen)] : [];

    public override async Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (kind is not { } chosen)
            return;

        // Decoys have no biochemical neighbours, so that evidence would make them lose more often than absent formulas do.
        var settings = result.Request.Settings with { Neighbours = false };
        var entrapment = await frame.ReadAsync(() =>
            Entrapment.Of(result.Inputs.Study, chosen, CompoundLists.Suspected([]), settings.Seed)
        );
        if (entrapment.DecoyCount == 0)
        {
            frame.Terminal.Warn(
                "No decoy exists for any formula of the database, so the q-values were not checked. Try the other kind of --check-fdr."
            );
            return;
        }

        var outcome = await frame.RunAsync(runner => AnnotationJob.RunAsync(entrapment.Study, settings, runner.Within("decoys")));
        var points = entrapment.Check(outcome.Annotation);
        var (_, listed, decoys, _, (rate, low, high)) = Array.Find(points, point => point.QValue == 0.05);
        Plot = Draw(points, entrapment.DecoyCount);
        result.Files.Add((DecoyTables.CheckName, stream => DecoyTables.WriteCheck(stream, points)));
        result.Details["fdr_check"] = new JsonObject
        {
            ["decoys"] = entrapment.DecoyCount,
            ["listed_at_q5"] = listed,
            ["decoys_at_q5"] = decoys,
            ["estimated_fdr_at_q5"] = Json.Rounded(rate),
            ["converged"] = outcome.IsConverged,
        };
        result.Summary.Add(
            (
                "Decoys",
                listed + decoys == 0
                    ? "nothing is called at q <= 0.05 once they are added"
                    : $"{decoys:N0} of {Terminal.Count(listed + decoys, "call")} at q <= 0.05 "
                        + $"point to a false share of {rate:0.000} (95%: {low:0.000} to {high:0.000})"
            )
        );
        if (low > 0.05)
        {
            frame.Terminal.Warn(
                $"At q <= 0.05 the decoys point to a false share of {rate:0.00}. "
                    + "Either the q-values claim too much, or the sample holds formulas that the database lacks. "
                    + $"{DecoyTables.CheckName} has stricter thresholds."
            );
        }
    }

    private static Plot Draw(FdrPoint[] points, int decoys) =>
        new(
            "Claimed and estimated false discovery rate",
            new Axis("Claimed (q-value)", Min: 0),
            new Axis("Estimated from decoys", Min: 0),
            BenchmarkReport.Band(Series.Line, "", points.Select(point => point.QValue), points.Select(point => point.Estimated))
        )
        {
            Caption =
                $"From a second annotation with {Terminal.Count(decoys, "decoy")} in the database, with a 95% interval. "
                + "Above the diagonal, the q-values claim too much.",
            Guides = [Guide.Diagonal()],
        };
}
