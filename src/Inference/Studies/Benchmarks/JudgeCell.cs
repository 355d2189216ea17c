using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Pipelines;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Studies.Benchmarks;

/// <summary>The right formulas of one feature.</summary>
internal sealed record LabelledRow(int Row, Formula[] Formulas);

/// <summary>What every cell of a benchmark annotates, with its <see cref="KnownTruth"/>.</summary>
/// <param name="Ions">Null for the default.</param>
internal sealed record BenchmarkSample(
    Peaks Peaks,
    int[] RowOfPeak,
    IonType[]? Ions,
    Polarity Polarity,
    Formula[] Present,
    LabelledRow[]? Labels
)
{
    public static BenchmarkSample Of(FeatureTable table, IonType[]? ions, Polarity polarity, KnownTruth truth) =>
        new(
            Peaks.From(table, out var rowOfPeak),
            rowOfPeak,
            ions,
            polarity,
            [.. truth.Present],
            truth.FormulasOfRow?.Select(known => new LabelledRow(known.Key, known.Value)).ToArray()
        );

    public KnownTruth ToTruth() => new(Present.ToHashSet(), Labels?.ToDictionary(label => label.Row, label => label.Formulas));
}

/// <summary>
/// Annotates a <see cref="BenchmarkSample"/> among the first decoys of a <see cref="FormulaTable"/>, and judges the result.
/// </summary>
/// <param name="Cutoff">Weaker features are left out.</param>
internal sealed record JudgeCell(int Decoys, double Cutoff, AnnotationSettings Settings) : ITask<InputSet, Verdicts>
{
    // Measured on 3,300 features. The network model takes twice as much.
    private const long BytesPerFormula = 600;

    public Verdicts Run(InputSet input, CancellationToken cancellation)
    {
        using var memory = MemoryShare.Take(Decoys * BytesPerFormula * (Settings.Model == ModelKind.Network ? 2 : 1), cancellation);
        return RunAsync(input.Get<BenchmarkSample>(), input.Get<FormulaTable>(), new InnerRunner(cancellation)).GetAwaiter().GetResult();
    }

    /// <summary>The same as a job of many tasks.</summary>
    public async Task<Verdicts> RunAsync(BenchmarkSample sample, FormulaTable decoys, ITaskRunner runner)
    {
        var candidates = new CandidateTable(
            CompoundTable.Join([
                CompoundTable.Unnamed(FormulaTable.Of(sample.Present), sample.Present.Length),
                CompoundTable.Unnamed(decoys, Decoys),
            ])
        );
        var peaks = sample.Peaks;
        var strong = peaks.Select([.. Enumerable.Range(0, peaks.Count).TakeWhile(peak => peaks.LogIntensity[peak] >= Math.Log(Cutoff))]);
        var study = StudySetup.Of(strong, sample.Ions, sample.Polarity, Settings, candidates.Formulas.Masses).Build(candidates);
        var outcome = await AnnotationPipeline.RunAsync(study, Settings, runner);
        return Verdicts.Of(study, sample.RowOfPeak, outcome.Annotation, sample.ToTruth(), outcome.IsConverged);
    }
}
