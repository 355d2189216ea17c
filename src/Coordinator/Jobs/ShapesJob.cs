using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>The stages of <c>annotate --raw</c> in one mode: profile each run, then compare the profiles by stretch of time.</summary>
/// <param name="HasBothModes">Whether runs without scans of this mode are passed over.</param>
internal sealed record ShapesJob(
    ShapeFiles Runs,
    string TablePath,
    FeatureFile Features,
    int[] RowOfPeak,
    double WindowPpm,
    bool HasBothModes
)
{
    /// <returns>Null if no run has scans of this mode.</returns>
    public async Task<PeakShapes?> RunAsync(Study study, Polarity polarity, TaskRunner runner, INotices notices)
    {
        var files = Runs.Files;
        var boxes = Runs.Boxes(Features, RowOfPeak, study, WindowPpm);
        var profile = new ProfileRun(polarity, MayHaveDrifted: files.Length > 1, HasBothModes);
        runner.Expect("profile", files.Length);
        var reading = runner.Start(
            files.Select((file, r) => new Work<InputSet, ProfiledRun>(new TaskId("profile", 0, r), file.Bytes, new([file, boxes]), profile))
        );
        ProfiledRun[] read = [.. (await RawRunFaults.WhenAllAsync(reading, notices)).Zip(files, (run, file) => run.At(file))];
        var runs = ShapeFiles.Choose(read, TablePath, Features, polarity, notices);
        if (runs.Length == 0)
            return null;

        var compare = new CompareShapes(study.Instrument.CoElutionSeconds);
        var slices = ShapeSlice
            .Cut(study.Peaks.RtSeconds, compare.ReachSeconds, runs)
            .Select((slice, s) => new Work<ShapeSlice, ShapePair[]>(new TaskId("shapes", 0, s), slice.Peaks.Length, slice, compare));
        var shapes = ShapeSlice.Join(await runner.RunAsync("shapes", slices), runs);
        notices.Say(
            $"{Words.Count(runs.Length, "raw run")}: "
                + $"peak shapes for {shapes.HasProfile.Count(has => has):N0} of {Words.Count(study.Peaks.Count, "feature")}."
        );
        return shapes;
    }
}
