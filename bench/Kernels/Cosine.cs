using System.Numerics;
using System.Runtime.InteropServices;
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
        first = Profile();
        second = Profile();

        ElutionProfile Profile() => new(0, [.. Enumerable.Range(0, Scans).Select(_ => 1 + random.NextDouble())]);
    }

    [Benchmark]
    public double OfProfiles() => first.Cosine(second);

    /// <summary>A bare dot product with fused steps, in four sums that need not wait for one another.</summary>
    [Benchmark(Baseline = true)]
    public double Floor()
    {
        var x = MemoryMarshal.Cast<double, Vector<double>>(first.Intensities.AsSpan());
        var y = MemoryMarshal.Cast<double, Vector<double>>(second.Intensities.AsSpan())[..x.Length];
        var a = Vector<double>.Zero;
        var b = Vector<double>.Zero;
        var c = Vector<double>.Zero;
        var d = Vector<double>.Zero;
        for (var i = 0; i < x.Length - 3; i += 4)
        {
            a = Vector.MultiplyAddEstimate(x[i], y[i], a);
            b = Vector.MultiplyAddEstimate(x[i + 1], y[i + 1], b);
            c = Vector.MultiplyAddEstimate(x[i + 2], y[i + 2], c);
            d = Vector.MultiplyAddEstimate(x[i + 3], y[i + 3], d);
        }

        return Vector.Sum(a + b + c + d);
    }
}
