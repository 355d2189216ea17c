using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Kernels;

/// <summary>The cosine of two elution profiles that overlap throughout.</summary>
public class Cosine
{
    private ElutionProfile first = ElutionProfile.Empty;
    private ElutionProfile second = ElutionProfile.Empty;

    /// <summary>A usual peak, and a contaminant that runs on.</summary>
    [Params(32, 1024)]
    public int Scans { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        var random = new Random(1);
        (first, second) = (Profile(), Profile());

        ElutionProfile Profile() => new(0, [.. Enumerable.Range(0, Scans).Select(_ => 1 + random.NextDouble())]);
    }

    [Benchmark]
    public double OfProfiles() => first.Cosine(second);

    /// <summary>A bare dot product, at the processor's full width and in whatever order is fastest.</summary>
    [Benchmark(Baseline = true)]
    public double Floor() => TensorPrimitives.Dot<double>(first.Intensities, second.Intensities);
}
