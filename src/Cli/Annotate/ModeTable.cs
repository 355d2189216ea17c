using Ionweave.Chemistry;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;

namespace Ionweave.Cli.Annotate;

/// <summary>The one table of a mode, aligned if it came as runs, and calibrated.</summary>
/// <param name="Alignment">Null if there was one table.</param>
/// <param name="Notices">For what is said of this mode.</param>
internal sealed record ModeTable(
    Cohort Cohort,
    Alignment? Alignment,
    FeatureFile Features,
    int[] RowOfPeak,
    StudySetup Setup,
    INotices Notices
)
{
    public Polarity Polarity => Cohort.Request.Polarity;

    public string Path => Cohort.Request.Features[0];

    /// <param name="isAlone">Whether the study has no other mode.</param>
    public static async Task<ModeTable> LoadAsync(
        Cohort cohort,
        bool isAlone,
        IonType[]? ions,
        CompoundTable listed,
        AnnotationSettings settings,
        JobFrame frame
    )
    {
        var polarity = cohort.Request.Polarity;
        INotices notices = isAlone ? frame.Terminal : new ModeNotices(polarity, frame.Terminal);
        var alignment = cohort.Files.Single is null ? await AlignAsync(cohort, isAlone, frame) : null;
        var features = cohort.Files.Single ?? cohort.TableOf(alignment!, notices);
        var path = cohort.Request.Features[0];
        FeatureChecks.RequireColumns(path, features, settings.Model);
        var peaks = Peaks.From(features.Table, out var rowOfPeak);
        FeatureChecks.WarnOfOddPeaks(path, peaks, polarity, notices);
        var setup = StudySetup.Of(peaks, ions, polarity, settings, listed.Masses);
        return new ModeTable(cohort, alignment, features, rowOfPeak, setup, notices);
    }

    public Study Build(CandidateTable candidates, double maxGigabytes)
    {
        var study = Setup.Build(candidates);
        TableFindings.Tell(study, Setup.Settings, Notices);
        FeatureChecks.RequireMemory(Path, study, Setup.Settings, maxGigabytes);
        return study;
    }

    /// <summary>Null if the study has both modes, and no run has scans of this one.</summary>
    public Task<PeakShapes?> CompareShapesAsync(ShapeFiles raws, Study study, bool isAlone, JobFrame frame)
    {
        var job = new ShapesJob(raws, Path, Features, RowOfPeak, Cohort.Request.WindowPpm, HasBothModes: !isAlone);
        return frame.RunAsync(runner => job.RunAsync(study, Polarity, isAlone ? runner : runner.Within(Words.Lower(Polarity)), Notices));
    }

    private static Task<Alignment> AlignAsync(Cohort cohort, bool isAlone, JobFrame frame) =>
        frame.RunAsync(runner =>
            CohortJob.RunAsync(
                [.. cohort.Files.Runs.Select(run => run.Run)],
                [.. cohort.Files.Runs.Select(run => run.Landmarks)],
                cohort.Request.WindowPpm,
                cohort.MinRuns,
                isAlone ? runner : runner.Within(Words.Lower(cohort.Request.Polarity))
            )
        );
}
