using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Formats.Cohorts;

/// <param name="MinRuns">0 for the usual share of the runs.</param>
internal sealed record CohortRequest(
    string[] Features,
    TableSettings Table,
    Polarity Polarity,
    double WindowPpm,
    string? SheetPath,
    double BlankRatio,
    int MinRuns
)
{
    /// <summary>In a study of both modes, the sheet at <see cref="SheetPath"/>, which is read once for both.</summary>
    public SampleSheet? SharedSheet { get; init; }
}

/// <summary>Turns the named feature tables into the one table that is annotated.</summary>
internal sealed record Cohort(CohortRequest Request, CohortFiles Files)
{
    public static readonly string[] FileNames =
    [
        QuantityTable.Name,
        CohortTables.SamplesName,
        CohortTables.AlignedName,
        CohortTables.MapName,
    ];

    /// <summary>One for each column of the annotated table.</summary>
    public Sample[] Samples => [.. Files.Samples.SelectMany(table => table)];

    public int MinRuns => Request.MinRuns > 0 ? Request.MinRuns : Alignment.UsualMinRuns(Files.Runs.Length);

    public static Cohort Read(CohortRequest asked, InputLog inputs) => Of(asked, CohortFiles.Read(asked, inputs), inputs.Notices);

    public static Cohort Of(CohortRequest asked, CohortFiles files, INotices notices)
    {
        var cohort = new Cohort(asked, files);
        if (asked.MinRuns > Math.Max(1, files.Runs.Length))
        {
            throw new InputException(
                $"--min-runs is {asked.MinRuns}, "
                    + $"but there {(files.Single is null ? $"are {files.Runs.Length} runs" : "is one table, and nothing")} "
                    + "to align. Lower it, or leave it out."
            );
        }
        if (asked.BlankRatio != FeatureQuality.UsualBlankRatio && !SampleList.Has(cohort.Samples, SampleKind.Blank))
        {
            throw new InputException(
                "--blank-ratio needs blanks. Mark them in the type column of a sample sheet, and name it with --samples."
            );
        }
        if (files.HasSheet)
        {
            var kinds = cohort.Samples.CountBy(sample => sample.Role.Kind).OrderBy(kind => kind.Key);
            notices.Say($"Samples by type: {string.Join(", ", kinds.Select(kind => $"{kind.Value:N0} {Words.Lower(kind.Key)}"))}.");
        }

        return cohort;
    }

    public IEnumerable<Setting> Settings()
    {
        foreach (var setting in Request.Table.Describe(Files.Single?.Unit ?? Files.Runs[0].Unit))
            yield return setting;
        if (Files.Single is null)
            yield return new("min_runs", MinRuns);
        if (SampleList.Has(Samples, SampleKind.Blank))
            yield return new("blank_ratio", Request.BlankRatio);
    }

    public FeatureFile TableOf(Alignment alignment, INotices notices)
    {
        var runs = Files.Runs;
        if (runs.Where((_, r) => alignment.Drifts[r].Matched == 0).Select(run => run.Path).ToArray() is [_, ..] strays)
        {
            notices.Warn(
                $"{string.Join(", ", strays.Take(8))}{(strays.Length > 8 ? ", ..." : "")}: "
                    + "too few features in common with the other runs to correct drift. "
                    + "Check that the method, polarity and time unit are the same."
            );
        }

        if (alignment.Features.Length == 0)
            throw new InputException($"No feature is in {MinRuns} of the runs. Lower --min-runs, and pass --overwrite.");
        if (alignment.Cells > Alignment.MaxCells)
        {
            throw new InputException(
                $"The aligned table would have {alignment.Features.Length:N0} features "
                    + $"in {Samples.Length:N0} samples and take {alignment.Cells * 4e-9:0.0} GB, "
                    + $"above the limit of {Alignment.MaxCells * 4e-9:0.0} GB. Raise --min-runs from {MinRuns}, and pass --overwrite."
            );
        }

        notices.Say(
            $"Aligned into {Words.Count(alignment.Features.Length, "feature")}, "
                + $"within {alignment.Tolerances.Ppm:0.#} ppm and {alignment.Tolerances.Seconds:0.#} s."
                + (
                    alignment.LeftOut > 0
                        ? $" {alignment.LeftOut:N0} of the runs' features are in fewer than {MinRuns} runs (--min-runs), and are left out."
                        : ""
                )
        );
        return new FeatureFile(
            alignment.ToTable([.. Samples.Select(sample => sample.Name)]),
            "aligned runs",
            runs[0].Unit,
            "as in the runs"
        )
        {
            Times = Array.Exists(runs, run => run.Run.RtSeconds.AsSpan().ContainsAnyExcept(0)) ? GivenTimes.Real : GivenTimes.AllZero,
            Spectra = SpectrumColumn.Gather([.. runs.Select(run => run.Spectra)], alignment),
        };
    }
}
