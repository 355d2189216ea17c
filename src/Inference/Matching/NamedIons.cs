using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Matching;

/// <summary>An entry of an in-house list that has no formula. No model can weigh it, but it can lend a feature its name.</summary>
/// <param name="Polarity">Null if the list does not say.</param>
internal sealed record NamedIon(string Id, string Name, double Mz, double RtSeconds, Polarity? Polarity);

internal static class NamedIons
{
    // Of an exponential error, 95% lie within three times the mean.
    private const double WindowInErrors = 3;

    /// <summary>Gives each entry to the peak that is nearest in m/z and time together. A peak's entries are nearest first.</summary>
    /// <param name="errorSeconds">The typical error of the list's times; 0 ignores them.</param>
    public static ILookup<int, NamedIon> Match(
        IEnumerable<NamedIon> entries,
        Peaks peaks,
        Polarity polarity,
        double windowPpm,
        double errorSeconds
    )
    {
        var index = new MzIndex(peaks.Mz);
        var windowSeconds = errorSeconds > 0 ? WindowInErrors * errorSeconds : double.PositiveInfinity;
        return entries
            .Where(entry => (entry.Polarity ?? polarity) == polarity)
            .SelectMany(entry => Within(entry).OrderBy(match => (match.Distance, match.Peak)).Take(1))
            .OrderBy(match => match.Distance)
            .ToLookup(match => match.Peak, match => match.Entry);

        IEnumerable<(NamedIon Entry, int Peak, double Distance)> Within(NamedIon entry) =>
            from peak in index.Near(entry.Mz, windowPpm).ToArray()
            let mass = MzIndex.ErrorPpm(peaks.Mz[peak], entry.Mz) / windowPpm
            let time = (peaks.RtSeconds[peak] - entry.RtSeconds) / windowSeconds
            where Math.Abs(mass) <= 1 && Math.Abs(time) <= 1
            select (entry, peak, double.Hypot(mass, time));
    }
}
