namespace Ionweave.Inference.Data;

/// <summary>What is settled about a run's measurements before any learning.</summary>
/// <param name="WindowPpm">No match is farther from its theoretical m/z.</param>
/// <param name="Resolution">Resolving power at m/z 200, taken to fall with the square root of m/z as an Orbitrap's does.</param>
/// <param name="SpacingPpm">A first estimate of the error in isotope spacings.</param>
/// <param name="TimeSpreadSeconds">A first estimate of how far the apexes of one compound's ions differ.</param>
/// <param name="MinTimeSpreadSeconds">Apexes fall on scans, so most differences can be exactly 0 although the next is a whole scan.</param>
/// <param name="CoElutionSeconds">No ion is farther from the one that it hangs from.</param>
/// <param name="WeakLogIntensity">Half of the peaks are below this.</param>
/// <param name="IsotopeShare">Of the strong peaks, beyond chance, that have a 13C partner; 1 where they are too few to tell.</param>
internal sealed record Instrument(
    double WindowPpm,
    double Resolution,
    double SpacingPpm,
    double TimeSpreadSeconds,
    double MinTimeSpreadSeconds,
    double CoElutionSeconds,
    double WeakLogIntensity = 0,
    double IsotopeShare = 1
)
{
    /// <summary>Many published tables have had them removed.</summary>
    public bool HasIsotopologues => IsotopeShare >= TableTuning.Values.MinIsotopeShare;

    /// <summary>Two anchors of one formula that lie this close may be two readings of one instance.</summary>
    public double SameInstanceSeconds => CoElutionSeconds / 2;

    /// <summary>Full width at half maximum, in m/z.</summary>
    public double PeakWidth(double mz) => mz / Resolution * Math.Sqrt(mz / 200);
}
