using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>An edge as one of its ends sees it.</summary>
/// <param name="Gain">What the log-likelihood gains when both ends share a clique: log10(p / (1 - p)), with p the squared cosine.</param>
internal readonly record struct Link(int Peak, float Gain)
{
    public double Cosine => Math.Sqrt(1 / (1 + Math.Pow(10, -Gain)));
}

/// <summary>The pairs of peaks whose cosine is above 0, and the likelihood that Senan et al. (2019) give to a grouping of them.</summary>
internal sealed class SimilarityNetwork
{
    public const int MaxEdges = 100_000_000;

    private const double MaxCosine = 1 - 1e-11;
    private const double MinCosine = 1e-10;

    private readonly Link[][] links;
    private readonly int[] degrees;

    // The likelihood of singletons is a product, whose logarithm is taken only when it is about to underflow.
    private double apartFactor = 1,
        apartLogarithm;

    /// <summary>Begins without edges.</summary>
    /// <param name="maxDegrees">For each peak, the most edges that it will get.</param>
    public SimilarityNetwork(int[] maxDegrees)
    {
        links = Array.ConvertAll(maxDegrees, degree => new Link[degree]);
        degrees = new int[maxDegrees.Length];
    }

    public int PeakCount => links.Length;

    public int EdgeCount { get; private set; }

    public double SingletonLogLikelihood => apartLogarithm + Math.Log10(apartFactor);

    public ReadOnlySpan<Link> this[int peak] => links[peak].AsSpan(0, degrees[peak]);

    public static float GainOf(double cosine)
    {
        cosine = Math.Clamp(cosine, MinCosine, MaxCosine);
        return MathF.Log10((float)(cosine * cosine / ((1 - cosine) * (1 + cosine))));
    }

    /// <summary>Each pair may be added once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int first, int second, double cosine)
    {
        cosine = Math.Clamp(cosine, MinCosine, MaxCosine);
        var unlike = (1 - cosine) * (1 + cosine);
        var gain = GainOf(cosine);
        links[first][degrees[first]++] = new Link(second, gain);
        links[second][degrees[second]++] = new Link(first, gain);
        EdgeCount++;
        if ((apartFactor *= unlike) < 1e-250)
        {
            apartLogarithm = SingletonLogLikelihood;
            apartFactor = 1;
        }
    }

    /// <summary>In base 10.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(int[] cliqueOfPeak)
    {
        var twice = 0.0;
        for (var peak = 0; peak < links.Length; peak++)
        {
            foreach (var link in this[peak])
            {
                if (cliqueOfPeak[link.Peak] == cliqueOfPeak[peak])
                    twice += link.Gain;
            }
        }

        return SingletonLogLikelihood + (twice / 2);
    }
}
