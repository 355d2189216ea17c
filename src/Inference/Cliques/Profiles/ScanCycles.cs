namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>What part of a run's ions one spectrum covers.</summary>
/// <param name="LowMz">Of its scan window. Where <paramref name="IsDeclared"/> is false, its lowest point, or NaN without any.</param>
/// <param name="Mobility">Its drift time or compensation voltage, or NaN.</param>
internal readonly record struct ScanCover(double LowMz, double HighMz, bool IsDeclared, double Mobility);

/// <summary>
/// Joins the spectra that together make one survey of all ions: the scan windows of a cycle, or the drift bins of a frame. Left apart,
/// each would show a gap in the profiles of the ions that it does not cover.
/// </summary>
internal static class ScanCycles
{
    // A method repeats its windows, whereas some converters declare each spectrum's own range as its window.
    private const int LeastRepeats = 4;

    /// <summary>For spectra in the order of time, the number of each one's cycle.</summary>
    public static int[] Of(double[] seconds, ScanCover[] covers)
    {
        var hasMobility = Array.Exists(covers, cover => !double.IsNaN(cover.Mobility));
        if (seconds.Length >= (hasMobility ? 1.5 : LeastRepeats) * seconds.Distinct().Count())
            return Number(seconds.Length, (first, next) => seconds[next] != seconds[first]);

        var channels = Array.ConvertAll(covers, cover => cover.IsDeclared ? cover : new ScanCover(0, 0, false, cover.Mobility));
        var kinds = channels.Distinct().Count();
        if (kinds > 1 && kinds * LeastRepeats <= channels.Length)
            return Number(seconds.Length, (first, next) => channels.AsSpan(first..next).Contains(channels[next]));

        // Without declared windows, it shows in the points: one spectrum after another lies in another range.
        var pairs = covers
            .Zip(covers.Skip(1))
            .Where(pair => pair.First.LowMz < pair.First.HighMz && pair.Second.LowMz < pair.Second.HighMz)
            .ToList();
        return 2 * pairs.Count > covers.Length && pairs.Count(pair => !Overlap(pair.First, pair.Second)) > 0.9 * pairs.Count
            ? Number(seconds.Length, (first, next) => covers[first..next].Any(cover => Overlap(cover, covers[next])))
            : [.. Enumerable.Range(0, seconds.Length)];
    }

    /// <summary>By over half of the narrower. Two empty spectra overlap, so that a quiet stretch is not one cycle.</summary>
    private static bool Overlap(ScanCover a, ScanCover b) =>
        (double.IsNaN(a.LowMz) && double.IsNaN(b.LowMz))
        || 2 * (Math.Min(a.HighMz, b.HighMz) - Math.Max(a.LowMz, b.LowMz)) >= Math.Min(a.HighMz - a.LowMz, b.HighMz - b.LowMz);

    /// <param name="startsAnew">Whether the second spectrum starts a cycle, when the open one began with the first.</param>
    private static int[] Number(int count, Func<int, int, bool> startsAnew)
    {
        var cycles = new int[count];
        for (int next = 1, first = 0; next < count; next++)
        {
            first = startsAnew(first, next) ? next : first;
            cycles[next] = cycles[next - 1] + (first == next ? 1 : 0);
        }

        return cycles;
    }
}
