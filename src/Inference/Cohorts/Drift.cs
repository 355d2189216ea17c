using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>A curve that is linear between its knots and flat beyond them.</summary>
internal sealed record Curve(Grid Knots, double[] Values)
{
    public static Curve Flat(Grid knots, double value = 0) => new(knots, knots.Tabulate(_ => value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x) => Knots.Locate(x).Read(Values);
}

/// <summary>How far one run lies from the cohort, as functions of the run's own times and masses.</summary>
/// <param name="PpmByTime">The mass error is the sum of this and <paramref name="PpmByLogMz"/>.</param>
/// <param name="LogScale">The run's typical intensity over the cohort's. It guides matching, and never changes a quantity.</param>
/// <param name="Scatter">What is left after the correction.</param>
/// <param name="Matched">Landmarks behind the fit; 0 if they were too few, and the run is left as it is.</param>
internal sealed record Drift(Curve ShiftSeconds, Curve PpmByTime, Curve PpmByLogMz, double LogScale, Scatter Scatter, int Matched)
{
    public double Ppm(double mz, double seconds) => PpmByTime.At(seconds) + PpmByLogMz.At(Math.Log(mz));

    /// <summary>No mass error lies outside these, whatever the rounding.</summary>
    public (double Lowest, double Highest) PpmBounds() =>
        (PpmByTime.Values.Min() + PpmByLogMz.Values.Min() - 1e-3, PpmByTime.Values.Max() + PpmByLogMz.Values.Max() + 1e-3);

    public double CorrectMz(double mz, double seconds) => mz / (1 + (Ppm(mz, seconds) * 1e-6));

    public double CorrectSeconds(double seconds) => Math.Max(0, seconds - ShiftSeconds.At(seconds));
}

/// <summary>The standard deviations of the difference between two sightings of one ion.</summary>
internal readonly record struct Scatter(double Ppm, double Seconds);
