using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>The cliques of each run of a cohort. A run's parts are searched as soon as it is read, whatever the others do.</summary>
internal sealed class RunCliquesJob
{
    private readonly RawCohort cohort;
    private readonly TaskRunner runner;

    public RunCliquesJob(RawCohort cohort, TaskRunner runner)
    {
        this.cohort = cohort;
        this.runner = runner;
        var boxes = cohort.Aligned is null ? null : cohort.AlignedBoxes();
        runner.Expect("profile", cohort.Runs.Length);
        Profiled = [.. cohort.Runs.Select((_, r) => ProfileAsync(r, boxes))];
        Searched = [.. cohort.Runs.Select((_, r) => SearchAsync(r))];
    }

    public Task<ProfiledRun>[] Profiled { get; }

    public Task<SearchedRun>[] Searched { get; }

    private TaskRunner RunnerOf(int run) => runner.Within($"run{run + 1}");

    /// <summary>Its cost in bytes puts reading before the searches, which are small and so fill the samplers to the end.</summary>
    private async Task<ProfiledRun> ProfileAsync(int run, PeakBox[]? boxes)
    {
        var (_, raw, table) = cohort.Runs[run];
        var request = cohort.Request;
        var id = new TaskId("profile", 0, 0);
        if (boxes is not null)
        {
            var shared = new ProfileRun(request.Polarity, MayHaveDrifted: true, MayLackPolarity: false);
            return (await RunnerOf(run).Start<InputSet, ProfiledRun>([new(id, raw.Bytes, new([raw, boxes]), shared)])[0]).At(raw);
        }

        var own = new ProfileRunWithTable(
            request.Table.Features,
            request.Table.Text,
            request.Polarity,
            request.Settings.Ppm,
            request.Bounds
        );
        return (await RunnerOf(run).Start<TaskFile[], ProfiledRun>([new(id, raw.Bytes, [raw, table!], own)])[0]).At(raw);
    }

    private async Task<SearchedRun> SearchAsync(int run)
    {
        var files = cohort.Runs[run];
        var read = await Profiled[run];
        if (!cohort.Uses(read))
            return new SearchedRun(files, read, null, IsSettled: true);
        var search = new SearchProfiles(cohort.Request.Settings.Seed, cohort.Request.Settings.Searches, Path.GetFileName(files.Raw.Path));

        // Without a cost they give way to the alignment of the runs' tables, whose stages would otherwise follow them one by one.
        var costPerPeak = files.Table is null ? 1 : 0;
        var parts = read.Parts.Select(
            (part, p) =>
                new Work<PackedProfiles, FoundCliques>(
                    new TaskId("search", 0, p),
                    costPerPeak * part.Rows.Length,
                    read.Profiles.Select(part.Rows),
                    search
                )
        );
        var found = await RunnerOf(run).RunAsync("search", parts);
        return new SearchedRun(
            files,
            read,
            TimeParts.Join(read.Profiles.Count, read.Parts, found),
            Array.TrueForAll(found, part => part.IsSettled)
        );
    }
}
