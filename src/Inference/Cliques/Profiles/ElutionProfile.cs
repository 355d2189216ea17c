using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>A peak's intensity in consecutive scans, from the first that shows it to the last. It is 0 in all others.</summary>
internal sealed class ElutionProfile
{
    public static readonly ElutionProfile Empty = new(0, []);

    private readonly double norm;

    public ElutionProfile(int firstScan, ReadOnlySpan<double> intensities)
    {
        var start = Math.Max(0, intensities.IndexOfAnyExcept(0.0));
        FirstScan = firstScan + start;
        Intensities = intensities[start..(intensities.LastIndexOfAnyExcept(0.0) + 1)].ToArray();
        norm = Math.Sqrt(FixedOrder.Dot(Intensities, Intensities));
        foreach (var intensity in Intensities)
        {
            Height = Math.Max(Height, intensity);
            ScansSeen += intensity > 0 ? 1 : 0;
        }
    }

    public int FirstScan { get; }

    public int EndScan => FirstScan + Intensities.Length;

    public double[] Intensities { get; }

    public double Height { get; }

    public int ScansSeen { get; }

    /// <summary>Without centring, smoothing or baseline, and rounded to 10 decimals, as in CliqueMS.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cosine(ElutionProfile other)
    {
        var first = Math.Max(FirstScan, other.FirstScan);
        var length = Math.Min(EndScan, other.EndScan) - first;
        if (length <= 0)
            return 0;
        var dot = FixedOrder.Dot(Intensities.AsSpan(first - FirstScan, length), other.Intensities.AsSpan(first - other.FirstScan, length));
        return Math.Round(dot / (norm * other.norm) * 1e10) / 1e10;
    }
}

/// <summary>The profiles of a table's peaks in one run.</summary>
/// <param name="ScanSeconds">Ascending.</param>
internal sealed record RunProfiles(double[] ScanSeconds, ElutionProfile[] Profiles)
{
    /// <summary>More than there are scans, where several spectra make one.</summary>
    public int Spectra { get; init; } = ScanSeconds.Length;

    public (double[] ScanSeconds, ElutionProfile Profile) ProfileOf(int peak) => (ScanSeconds, Profiles[peak]);
}
