using System.Text.Json.Nodes;
using Ionweave.Cli.Annotate;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Convergence;
using Ionweave.Formats.Output;
using Ionweave.Formats.Report;
using Ionweave.Inference.Studies.Convergence;

namespace Ionweave.Cli.Converge;

/// <summary>One <c>converge</c> from files to files.</summary>
internal static class ConvergeRun
{
    private static readonly (string Name, Action<ConvergenceTables, Stream> Write)[] Tables =
    [
        ("quantities.tsv", (tables, stream) => tables.WriteQuantities(stream)),
        ("lengths.tsv", (tables, stream) => tables.WriteLengths(stream)),
        ("worst.tsv", (tables, stream) => tables.WriteWorst(stream)),
        ("efficiency.tsv", (tables, stream) => tables.WriteEfficiency(stream)),
        ("draws.csv", (tables, stream) => tables.WriteDraws(stream)),
    ];

    private static readonly int UsualChains = new AnnotationSettings().Chains;

    public static async Task RunAsync(AnnotateRequest request, StudyDesign design, JobFrame frame)
    {
        Setting[] settings = [new("target_mcse", design.TargetMcse), new("export", design.Exported)];
        var inputs = await AnnotateInputs.LoadAsync(
            "converge",
            request,
            settings,
            [.. Tables.Select(table => table.Name), AnnotateInputs.SkippedName, ReportPage.FileName],
            frame
        );
        var result = await frame.RunAsync(runner => ConvergeModels.RunAsync(inputs.Study, request.Settings, design, runner));

        var tables = new ConvergenceTables(inputs.Features.Table, inputs.RowOfPeak, result);
        List<(string, Action<Stream>)> files =
        [
            (AnnotateInputs.SkippedName, stream => AnnotationTables.WriteSkipped(stream, inputs.Skipped)),
        ];
        foreach (var (name, write) in Tables)
            files.Add((name, stream => write(tables, stream)));
        files.Add((ReportPage.FileName, stream => Report(frame, request.Settings.Model, result, tables).Write(stream)));
        frame.Publish(files, Details(result));
        frame.SumUp(
            ("Verdict", Findings.Conclusion(result)),
            (
                "Worst",
                result.Probabilities.FirstOrDefault() is { } worst
                    ? $"{tables.Label(worst)}: {worst.Final.Mean:0.000} +/- {worst.Final.Mcse:0.000}, R-hat {worst.Final.RHat:0.00}"
                    : null
            ),
            ("Length", Findings.Length(result, UsualChains)),
            ("Speed", Findings.Speed(result))
        );
    }

    private static ReportPage Report(JobFrame frame, ModelKind model, StudyResult result, ConvergenceTables tables)
    {
        var report = new ConvergenceReport(result, tables);
        string?[] findings = [Findings.Conclusion(result), Findings.Length(result, UsualChains), Findings.Speed(result)];
        Citation[] citations =
            model == ModelKind.MetAssign ? [Citation.MetAssign]
            : model == ModelKind.Network ? [Citation.Rogers]
            : [];
        return frame
            .StartReport("Convergence study", report.Headlines(), [.. findings.OfType<string>().Select(text => new Paragraph(text))])
            .Section("Against length", report.AgainstLength())
            .Section("Worst probabilities", report.Worst(), report.Chains(ofProbabilities: true))
            .Section("Log weights", report.Chains(ofProbabilities: false))
            .EndWithMethods(frame, report.Methods(Options.Lower(model), citations));
    }

    private static JsonObject Details(StudyResult result) =>
        new()
        {
            ["converged"] = result.Verdict == Verdict.Converged,
            ["verdict"] = Options.Lower(result.Verdict),
            ["varying_quantities"] = result.VaryingCount,
            ["failed_quantities"] = result.FailedCount,
            ["stuck_probabilities"] = result.StuckCount,
            ["sweeps_needed"] = result.SweepsNeeded(result.Design.Chains),
            ["sweeps_per_draw"] = result.Design.SweepsPerDraw,
            ["sampling_cpu_seconds"] = Json.Rounded(result.CpuSeconds),
            ["shards"] = Shards(result),
        };

    private static JsonArray Shards(StudyResult result)
    {
        var ofShard = result.Quantities.Where(studied => studied.Final.Varies).ToLookup(studied => studied.Shard);
        return Json.List(Enumerable.Range(0, result.Shards), shard => new JsonObject
        {
            ["varying_quantities"] = ofShard[shard].Count(),
            ["failed_quantities"] = ofShard[shard].Count(studied => studied.Final.HasFailed),
        });
    }
}
