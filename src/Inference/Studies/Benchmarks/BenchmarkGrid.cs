using Ionweave.Inference.Models;

namespace Ionweave.Inference.Studies.Benchmarks;

/// <param name="Sizes">Numbers of decoys.</param>
internal sealed record BenchmarkGrid(int[] Sizes, double[] Cutoffs, ModelKind[] Models, long[] Seeds)
{
    public long Count => (long)Sizes.Length * Cutoffs.Length * Models.Length * Seeds.Length;
}
