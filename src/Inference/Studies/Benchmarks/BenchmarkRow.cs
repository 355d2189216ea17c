namespace Ionweave.Inference.Studies.Benchmarks;

/// <summary>One place in a benchmark's grid, with the annotation of each seed.</summary>
/// <param name="Cutoff">Weaker features were left out.</param>
internal sealed record BenchmarkRow(int Decoys, double Cutoff, string Model, long[] Seeds, Verdicts[] Verdicts, Scores Scores);
