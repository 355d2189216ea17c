using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Cohorts;

/// <summary>One table of a cohort, with what is needed to check it against the others.</summary>
/// <param name="Companion">The other file of a table that comes in two.</param>
internal sealed record RunFile(
    InputSource Source,
    Run Run,
    Landmarks Landmarks,
    TimeUnit Unit,
    double EndSeconds,
    PolarityCheck Polarity,
    InputSource? Companion,
    SkippedRow[] Skipped,
    string[] Warnings,
    string[] Notes,
    PeakList[][] Spectra
)
{
    // Minutes read as seconds are off by 60, and two gradients of one method by far less.
    private const double MaxLengthRatio = 15;

    public string Path => Source.Path;

    public static RunFile Of(InputFile file, FeatureFile features, Formula[] commonMetabolites, Polarity polarity)
    {
        if (!features.Table.HasIntensities)
        {
            throw new InputException(
                $"{file.Path} has no intensity above 0, so the run is empty. Export it with heights or areas, or leave it out."
            );
        }
        var run = Run.Of(features.Table);
        var check = PolarityCheck.Of(Peaks.From(features.Table, out _), commonMetabolites, polarity);
        return new RunFile(
            file.Source,
            run,
            Landmarks.Of(run),
            features.Unit,
            run.RtSeconds.Max(),
            check,
            features.Companion,
            features.Skipped,
            [.. file.Warnings],
            [.. file.Notes],
            features.Spectra
        );
    }

    public static void RequireOneTimeUnit(RunFile[] runs)
    {
        var usual = runs.GroupBy(run => run.Unit).OrderByDescending(unit => unit.Count()).ThenBy(unit => unit.Key).First().First();
        if (Array.Find(runs, run => run.Unit != usual.Unit) is { } odd)
        {
            throw new InputException(
                $"{odd.Path} has its times in {TimeColumn.Name(odd.Unit)}, but {usual.Path} in {TimeColumn.Name(usual.Unit)}. "
                    + "Export all runs in one time unit, or set --rt-unit if one was misjudged."
            );
        }

        var median = runs.OrderBy(End).ElementAt(runs.Length / 2);
        if (Array.Find(runs, run => Math.Max(End(run), End(median)) > MaxLengthRatio * Math.Min(End(run), End(median))) is { } stray)
        {
            throw new InputException(
                $"{stray.Path} ends at {End(stray):0.#} s, but {median.Path} at {End(median):0.#} s, "
                    + "as if they mixed minutes and seconds. Export all runs in one time unit."
            );
        }

        static double End(RunFile run) => run.EndSeconds;
    }

    /// <summary>A few ppm of drift can make a run look opposite too, so it is refused only if it cannot be aligned either.</summary>
    public static void RequireOnePolarity(RunFile[] runs, Polarity stated, double windowPpm)
    {
        var surest = runs.MaxBy(run => run.Polarity.Stated - run.Polarity.Opposite)!;
        if (surest.Polarity.Stated <= surest.Polarity.Opposite)
            return;
        foreach (var run in runs.Where(run => run.Polarity.Opposite > run.Polarity.Stated + 1))
        {
            if (DriftFit.Fit(run.Landmarks, surest.Landmarks, windowPpm).Matched > 0)
                continue;
            throw new InputException(
                $"{run.Path} looks like a run of the other polarity: "
                    + $"it shares next to nothing with {surest.Path}, and {run.Polarity.Opposite} common metabolites "
                    + $"match in {Name((Polarity)(-(int)stated))} mode against {run.Polarity.Stated} in {Name(stated)}. "
                    + "Annotate each polarity apart."
            );
        }

        static string Name(Polarity polarity) => polarity.ToString().ToLowerInvariant();
    }
}
