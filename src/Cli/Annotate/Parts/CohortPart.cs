using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Report;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>Turns the named feature tables into the one table that is annotated, and reports on it sample by sample.</summary>
internal sealed class CohortPart : AnnotatePart
{
    private readonly Option<string> sheetOption = new("--samples")
    {
        Description = "A sample sheet with the columns sample (or file), type (sample, blank or qc) and group.",
        HelpName = "FILE",
    };
    private readonly Option<double> blankRatioOption = Options.Number<double>(
        "--blank-ratio",
        "Flag a feature that no group shows at more than this many times its mean in the blanks.",
        0,
        1e6,
        FeatureQuality.UsualBlankRatio
    );
    private readonly Option<int> minRunsOption = Options.Number<int>(
        "--min-runs",
        "When aligning runs, keep the features that at least this many show. [default: one in fifty, rounded up]",
        1,
        int.MaxValue
    );

    private (string? Path, double BlankRatio, int MinRuns, double WindowPpm) asked;
    private CohortFiles files = null!;

    public override IEnumerable<Option> Flags => [sheetOption, blankRatioOption, minRunsOption];

    public override IEnumerable<string> FileNames =>
        [QuantityTable.Name, CohortTables.SamplesName, CohortTables.AlignedName, CohortTables.MapName];

    /// <summary>One for each column of the annotated table.</summary>
    public Sample[] Samples => [.. files.Samples.SelectMany(table => table)];

    /// <summary>Null if there was one table.</summary>
    public Alignment? Alignment { get; private set; }

    /// <summary>By row of the annotated table; null for a lone sample.</summary>
    public FeatureQuality[]? Quality { get; private set; }

    /// <summary>The report's section on the samples; empty for a lone sample.</summary>
    public Block?[] Report { get; private set; } = [];

    private int MinRuns => asked.MinRuns > 0 ? asked.MinRuns : Alignment.UsualMinRuns(files.Runs.Length);

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        asked = (parsed.GetValue(sheetOption), parsed.GetValue(blankRatioOption), parsed.GetValue(minRunsOption), settings.WindowPpm);
        return settings;
    }

    public override void Read(AnnotateRequest request, JobFrame frame)
    {
        files = CohortFiles.Read(request, asked.Path, frame);
        if (asked.MinRuns > Math.Max(1, files.Runs.Length))
        {
            throw new InputException(
                $"--min-runs is {asked.MinRuns}, "
                    + $"but there {(files.Single is null ? $"are {files.Runs.Length} runs" : "is one table, and nothing")} "
                    + "to align. Lower it, or leave it out."
            );
        }
        if (asked.BlankRatio != FeatureQuality.UsualBlankRatio && !SampleList.Has(Samples, SampleKind.Blank))
        {
            throw new InputException(
                "--blank-ratio needs blanks. Mark them in the type column of a sample sheet, and name it with --samples."
            );
        }
        if (files.HasSheet)
        {
            frame.Terminal.Say(
                "Samples by type: "
                    + $"{string.Join(", ", Samples.CountBy(sample => sample.Role.Kind).OrderBy(kind => kind.Key).Select(kind => $"{kind.Value:N0} {Options.Lower(kind.Key)}"))}."
            );
        }
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request)
    {
        foreach (var setting in request.Table.Describe(files.Single?.Unit ?? files.Runs[0].Unit))
            yield return setting;
        if (files.Single is null)
            yield return new("min_runs", MinRuns);
        if (SampleList.Has(Samples, SampleKind.Blank))
            yield return new("blank_ratio", asked.BlankRatio);
    }

    public async Task<FeatureFile> TableAsync(JobFrame frame)
    {
        if (files.Single is { } single)
            return single;
        var runs = files.Runs;
        var alignment = Alignment = await frame.RunAsync(runner =>
            CohortJob.RunAsync([.. runs.Select(run => run.Run)], [.. runs.Select(run => run.Landmarks)], asked.WindowPpm, MinRuns, runner)
        );
        if (runs.Where((_, r) => alignment.Drifts[r].Matched == 0).Select(run => run.Path).ToArray() is [_, ..] strays)
        {
            frame.Terminal.Warn(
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

        frame.Terminal.Say(
            $"Aligned into {Terminal.Count(alignment.Features.Length, "feature")}, "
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
        };
    }

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        var table = result.Inputs.Features.Table;
        var samples = Samples;
        if (samples.Length < 2 && !files.HasSheet)
            return Task.CompletedTask;

        var bySample = new SampleResults(table, samples, asked.BlankRatio);
        bySample.AddTo(result);
        var summaries = SampleSummary.Of(samples, table, Alignment);
        Quality = bySample.Quality;
        Report = CohortReport.Build(summaries);
        result.Files.Add((CohortTables.SamplesName, stream => CohortTables.WriteSamples(stream, summaries)));
        if (Alignment is { } alignment)
            ReportAlignment(result, alignment);
        return Task.CompletedTask;
    }

    private void ReportAlignment(AnnotateResult result, Alignment alignment)
    {
        var table = result.Inputs.Features.Table;
        var names = Array.ConvertAll(files.Samples, samples => samples is [var only] ? only.Name : samples[0].Path);
        result.Files.Add((CohortTables.AlignedName, stream => CohortTables.WriteAligned(stream, table)));
        result.Files.Add((CohortTables.MapName, stream => CohortTables.WriteMap(stream, alignment, names, table)));
        result.Details["alignment"] = new JsonObject
        {
            ["runs"] = alignment.Runs.Length,
            ["uncorrected_runs"] = alignment.Drifts.Count(drift => drift.Matched == 0),
            ["tolerance_ppm"] = Json.Rounded(alignment.Tolerances.Ppm),
            ["tolerance_seconds"] = Json.Rounded(alignment.Tolerances.Seconds),
            ["wide_tolerance_seconds"] = Json.Rounded(alignment.Tolerances.WideSeconds),
            ["run_features"] = alignment.Runs.Sum(run => (long)run.Count),
            ["run_features_left_out"] = alignment.LeftOut,
        };
    }
}
