using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Reports.Benchmarks;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The page of <c>annotate</c>. Each class beside this one builds one of its sections.</summary>
/// <param name="Modes">Null with one mode.</param>
/// <param name="Databases">Their paths; empty for the built-in library.</param>
/// <param name="LearnedMass">Null unless the model learns its mass errors.</param>
internal sealed record AnnotationReport(
    AnnotationOutput Output,
    AnnotationSettings Settings,
    ModeFindings? Modes,
    string[] Databases,
    ShardSummary[] Shards,
    MassEvidence? LearnedMass,
    SampleFindings? Samples,
    FeatureGraph? Graph,
    FdrCheck? Check
) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var data = new ReportData(this);
        var features = Task.Run(() => ReportFeatures.Build(data));
        var page = run.StartReport(
                "Annotation",
                ReportSummary.Headlines(data),
                ReportSummary.Caveat(data),
                ReportDoubts.Cost(data),
                ReportSummary.MadeOf(data)
            )
            .Section("Compounds", ReportCompounds.Build(data))
            .Section("Features", features.GetAwaiter().GetResult())
            .Section("Modes", Modes is null ? [] : ReportModes.Build(data, Modes))
            .Section("Samples", Samples is null ? [] : CohortReport.Build(Samples.Summaries))
            .Section("Calibration", [.. ReportCalibration.Build(data), Check is null ? null : Draw(Check.Points, Check.Decoys)])
            .Section("Network", ReportNetwork.Build(data))
            .Section("Convergence", ReportConvergence.Build(data))
            .Section("Methods", run.MethodsSection(ReportMethods.Build(data, run)));
        page.MaxRows = data.MaxRows;
        return page;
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
                $"From a second annotation with {Words.Count(decoys, "decoy")} in the database, with a 95% interval. "
                + "Above the diagonal, the q-values claim too much.",
            Guides = [Guide.Diagonal()],
        };
}
