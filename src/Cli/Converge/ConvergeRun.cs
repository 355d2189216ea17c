using Ionweave.Cli.Annotate;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Convergence;
using Ionweave.Formats.Output;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Reports.Convergence;
using Ionweave.Reports.Toolkit;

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

    public static async Task RunAsync(AnnotateRequest request, StudyDesign design, JobFrame frame)
    {
        Setting[] settings = [new("target_mcse", design.TargetMcse), new("export", design.Exported)];
        var inputs = await AnnotateInputs.LoadAsync(
            "converge",
            request,
            settings,
            [.. Tables.Select(table => table.Name), AnnotationOutput.SkippedName, ReportPage.FileName],
            frame
        );
        var mode = inputs.Modes.Single();
        var result = await frame.RunAsync(runner => ConvergeModels.RunAsync(mode.Study, request.Settings, design, runner));

        var tables = new ConvergenceTables(mode.Features.Table, mode.RowOfPeak, result);
        List<(string, Action<Stream>)> files =
        [
            (AnnotationOutput.SkippedName, stream => AnnotationTables.WriteSkipped(stream, inputs.Skipped)),
        ];
        foreach (var (name, write) in Tables)
            files.Add((name, stream => write(tables, stream)));
        files.Add(frame.Report(new ConvergenceReport(result, tables, request.Settings.Model)));
        frame.Publish(files, tables.Details());
        frame.SumUp(
            ("Verdict", Findings.Conclusion(result)),
            (
                "Worst",
                result.Probabilities.FirstOrDefault() is { } worst
                    ? $"{tables.Label(worst)}: {worst.Final.Mean:0.000} +/- {worst.Final.Mcse:0.000}, R-hat {worst.Final.RHat:0.00}"
                    : null
            ),
            ("Length", Findings.Length(result)),
            ("Speed", Findings.Speed(result))
        );
    }
}
