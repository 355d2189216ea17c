using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ionweave.Chemistry;

namespace Ionweave.Formats.Raw;

/// <summary>One spectrum. A reader fills the same instance again and again, so whoever wants its points later copies them.</summary>
internal sealed class Spectrum
{
    public const int MaxPoints = 10_000_000;

    private const double MaxMz = 1e7;
    private const double MaxIntensity = 1e30;

    private double[] mz = [];
    private double[] intensities = [];

    public double RtSeconds { get; set; }

    /// <summary>Null where the file does not say.</summary>
    public Polarity? Polarity { get; set; }

    public bool IsProfile { get; set; }

    /// <summary>The range of m/z that was scanned; null where the file does not say.</summary>
    public (double Low, double High)? Window { get; set; }

    /// <summary>The drift time or compensation voltage that all its points share, or NaN.</summary>
    public double Mobility { get; set; } = double.NaN;

    /// <summary>The ion that was selected for an MS/MS spectrum, or else the middle of the isolation window. NaN without either.</summary>
    public double PrecursorMz { get; set; } = double.NaN;

    /// <summary>Without a sign; 0 where the file does not say.</summary>
    public int PrecursorCharge { get; set; }

    /// <summary>The width in m/z of the window that was isolated; 0 where the file does not say.</summary>
    public double IsolationWidth { get; set; }

    public int Count { get; private set; }

    /// <summary>In the order of the file, which need not be ascending.</summary>
    public Span<double> Mz => mz.AsSpan(0, Count);

    public Span<double> Intensities => intensities.AsSpan(0, Count);

    public void Resize(int count)
    {
        if (count > mz.Length)
        {
            mz = new double[count + (count / 4)];
            intensities = new double[count + (count / 4)];
        }
        Count = count;
    }

    /// <summary>Damage to an array that has no checksum of its own often shows in this way alone.</summary>
    public void RequirePlausibleValues()
    {
        var wideMz = MemoryMarshal.Cast<double, Vector128<double>>(Mz);
        var wideIntensities = MemoryMarshal.Cast<double, Vector128<double>>(Intensities);
        var isSound = Vector128<double>.AllBitsSet;
        for (var i = 0; i < wideMz.Length; i++)
        {
            isSound &=
                Vector128.GreaterThanOrEqual(wideMz[i], Vector128<double>.Zero) & Vector128.LessThan(wideMz[i], Vector128.Create(MaxMz));
            isSound &= Vector128.LessThan(Vector128.Abs(wideIntensities[i]), Vector128.Create(MaxIntensity));
        }

        for (var i = Vector128.AllWhereAllBitsSet(isSound) ? Vector128<double>.Count * wideMz.Length : 0; i < Count; i++)
        {
            if (!(mz[i] is >= 0 and < MaxMz && Math.Abs(intensities[i]) < MaxIntensity))
            {
                throw new FormatException(
                    $"point {i + 1} has m/z {mz[i]:G6} and intensity {intensities[i]:G6}, which no instrument measures"
                );
            }
        }
    }
}
