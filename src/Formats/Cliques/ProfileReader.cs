using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Formats.Cliques;

/// <summary>Reads the elution profiles of a table's features out of a raw run.</summary>
internal static class ProfileReader
{
    private const double MaxMzSlack = 5e-5;
    private const double MaxSlackSeconds = 0.05;

    /// <summary>
    /// An aligned table's bounds describe all its runs at once (in xcms, only how far their apexes differ), and so
    /// fit none of them.
    /// </summary>
    public static bool HasUsableBounds(FeatureFile features) => features.Bounds is not null && features.Table.Samples.Length <= 1;

    /// <summary>For each of these rows. Bounds that are missing, or that span nothing, are replaced by those of a search.</summary>
    public static PeakBox[] Boxes(FeatureFile features, int[] rows, double ppm, bool useBounds)
    {
        var boxes = Array.ConvertAll(rows, row => PeakBox.Around(features.Table.Mz[row], features.Table.RtSeconds[row], ppm));
        if (!useBounds || features.Bounds is not var (mzMin, mzMax, rtMin, rtMax))
            return boxes;
        var mzSlack = Math.Min(MaxMzSlack, HalfLastDigit(mzMin, 1));
        var rtSlack = Math.Min(MaxSlackSeconds, HalfLastDigit(rtMin, (int)features.Unit));
        foreach (var (i, row) in rows.Index())
        {
            if (rtMin[row] < rtMax[row])
            {
                var (low, high) = mzMin[row] < mzMax[row] ? (mzMin[row] - mzSlack, mzMax[row] + mzSlack) : (boxes[i].MzMin, boxes[i].MzMax);
                boxes[i] = new PeakBox(low, high, rtMin[row] - rtSlack, rtMax[row] + rtSlack);
            }
        }

        return boxes;
    }

    public static (RawSummary Summary, RunProfiles Run) Read(string path, PeakBox[] boxes, Polarity polarity) =>
        Read(onSpectrum => RawFile.Read(path, onSpectrum), boxes, polarity);

    /// <param name="read">Streams the run's spectra.</param>
    public static (RawSummary Summary, RunProfiles Run) Read(Func<Action<Spectrum>, RawSummary> read, PeakBox[] boxes, Polarity polarity)
    {
        var collector = new ProfileCollector(boxes);
        var summary = read(Into(collector, polarity));
        RequireScans(summary, polarity);
        return (summary, collector.Finish());
    }

    /// <summary>Scans of the other polarity are passed over.</summary>
    public static Action<Spectrum> Into(ProfileCollector collector, Polarity polarity) =>
        spectrum =>
        {
            if ((spectrum.Polarity ?? polarity) == polarity)
            {
                collector.Add(
                    spectrum.RtSeconds,
                    spectrum.Mz,
                    spectrum.Intensities,
                    spectrum.IsProfile,
                    spectrum.Window,
                    spectrum.Mobility
                );
            }
        };

    public static void RequireScans(RawSummary summary, Polarity polarity)
    {
        if (summary.Ms1Spectra == 0)
            throw new InputException($"{summary.Source.Path} holds no MS1 spectra. Convert the run again without filtering them out.");
        var (other, name) = polarity == Polarity.Positive ? (summary.NegativeSpectra, "negative") : (summary.PositiveSpectra, "positive");
        if (other == summary.Ms1Spectra)
        {
            throw new InputException(
                $"{summary.Source.Path} holds only {name} MS1 spectra. Change --polarity, or name the run that the table came from."
            );
        }
    }

    /// <summary>Names the runs that do not fit a table that they share, and refuses the table if none does.</summary>
    public static void WarnOfMismatches(string tablePath, FeatureFile features, ProfiledRun[] runs, INotices notices)
    {
        const int MaxWarnings = 5;
        var strays = Array.FindAll(runs, run => !run.FitsAlignedTable);
        if (strays.Length == runs.Length)
        {
            throw new InputException(
                $"The table does not seem to belong to the run. {Mismatch(tablePath, features, strays[0].Summary, strays[0].Shown)} "
                    + "Name the runs that the table was picked from, and check --rt-unit and --ppm."
            );
        }

        foreach (var run in strays.Take(MaxWarnings))
            notices.Warn($"{Mismatch(tablePath, features, run.Summary, run.Shown)} That run is not used.");
        if (strays.Skip(MaxWarnings).Select(run => run.Summary.Source.Path).ToArray() is [_, ..] more)
            notices.Warn($"{Words.Count(more.Length, "more run")} cannot be used for that reason: {InputException.QuoteFirst(20, more)}.");
    }

    /// <summary>Says how many features a run shows, and what may be the reason for the others.</summary>
    public static string Mismatch(string tablePath, FeatureFile features, RawSummary summary, int shown)
    {
        var times = features.Table.RtSeconds;
        var outside = times.Count(time => time < summary.FirstRtSeconds || time > summary.LastRtSeconds);
        return $"{summary.Source.Path} shows only {shown:N0} of the {times.Length:N0} features of {tablePath}. "
            + $"The run lasts from {summary.FirstRtSeconds:0.#} to {summary.LastRtSeconds:0.#} s, "
            + $"and the table from {times.Min():0.#} to {times.Max():0.#} s"
            + (outside > 0 ? $", so {outside:N0} lie outside the run." : ".");
    }

    /// <summary>A bound is the time or m/z of a point that belongs to the peak. Rounding would shut out half of those points.</summary>
    private static double HalfLastDigit(double[] values, int unit)
    {
        for (var scale = 1.0; scale <= 1e7; scale *= 10)
        {
            if (!Array.Exists(values, value => Math.Abs((value / unit * scale) - Math.Round(value / unit * scale)) > 1e-4))
                return 0.5 * unit / scale;
        }

        return 0;
    }
}
