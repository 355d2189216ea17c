using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Consensus;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>The stages of <c>cliques</c> on a cohort: each run's cliques, their consensus by stretch of time, then annotation.</summary>
internal sealed class ConsensusJob(RawCohort given, InputLog inputs, TaskRunner runner)
{
    // Nothing else runs beside the last two stages, so their tasks are small.
    private const int MergedPeaksPerTask = 500;
    private const int AnnotatedPeaksPerTask = 500;

    // So few are merged in about a second, which is not worth the links that cuts lose in a crowded run.
    private const int MaxUncutPeaks = 5000;

    private readonly CliqueSettings settings = given.Request.Settings;

    public async Task<ConsensusOutput> RunAsync()
    {
        var (cohort, job, read) = await ReadAsync();
        cohort.Tell(read, inputs);
        var features = cohort.Aligned is { } aligned ? CohortFeatures.Of(aligned.Table, read) : await AlignAsync(read);
        RunShapes[] shapes = [.. read.Select((run, r) => new RunShapes(run.Profiles, features.RowsIn(r)))];
        var abundances = settings.UsesCorrelation ? Abundances.Of(shapes) : null;
        var runs = await RawRunFaults.WhenAllAsync(job.Searched, inputs.Notices);
        var votes = Votes.Of([
            .. runs.Zip(shapes, (run, own) => (run.CliqueOfRow ?? Arrays.Filled(own.Profiles.Count, -1), own.RowOfPeak)),
        ]);
        var widthSeconds = read.Where(cohort.Uses).Select(run => run.WidthSeconds).MedianOfKnown();
        var (cliques, isSettled, sizes) = await MergeAsync(votes, abundances, features.Peaks, widthSeconds);
        var model = IonModel.Learn(cliques, cohort.Ions, settings.Score, settings.Ppm);
        var bestRuns = new int[cliques.Length][];
        Parallel.For(0, cliques.Length, c => bestRuns[c] = ShapedCliques.BestRuns(cliques[c].Peaks, votes, shapes));
        var found = CliqueResult.PeaksOf(cliques, await AnnotateAsync(cliques, bestRuns, shapes, model));
        var result = new CliqueResult(cliques, found, model, [], isSettled && Array.TrueForAll(runs, run => run.IsSettled))
        {
            Shards = sizes,
        };
        return new ConsensusOutput(features, runs, shapes, votes, result, Array.ConvertAll(bestRuns, best => best[0]));
    }

    /// <summary>Unless the user has stated the unit of an aligned table's times, the runs settle it.</summary>
    private async Task<(RawCohort, RunCliquesJob, ProfiledRun[])> ReadAsync()
    {
        var job = new RunCliquesJob(given, runner);
        var read = await ProfilesAsync(job);
        if (Array.Exists(read, given.Uses) || given.InOtherUnit() is not { } converted)
            return (given, job, read);
        var again = new RunCliquesJob(converted, runner.Within("converted"));
        var reread = await ProfilesAsync(again);
        return Array.Exists(reread, converted.Uses) ? (converted, again, reread) : (given, job, read);
    }

    private async Task<ProfiledRun[]> ProfilesAsync(RunCliquesJob job)
    {
        try
        {
            return await RawRunFaults.WhenAllAsync(job.Profiled, inputs.Notices);
        }
        catch (InputException)
        {
            // The searches of the sound runs will hold for the mended job.
            await Task.WhenAny(Task.WhenAll(job.Searched));
            throw;
        }
    }

    private async Task<CohortFeatures> AlignAsync(ProfiledRun[] read)
    {
        var runs = Array.ConvertAll(read, run => run.Table!.Run);
        var landmarks = Array.ConvertAll(read, run => run.Table!.Landmarks);
        var alignment = await CohortJob.RunAsync(runs, landmarks, settings.Ppm, Alignment.UsualMinRuns(runs.Length), runner);
        return CohortFeatures.Of(alignment, given.Runs, inputs.Notices);
    }

    private async Task<(Clique[] Cliques, bool IsSettled, int[][] Sizes)> MergeAsync(
        Votes votes,
        Abundances? abundances,
        Peaks peaks,
        double widthSeconds
    )
    {
        int[] shown = [.. Enumerable.Range(0, peaks.Count).Where(peak => votes.RunsShowing(peak) > 0)];
        var elutions = Array.ConvertAll(shown, peak => votes.ElutionOf(peak, peaks.RtSeconds, widthSeconds));
        var parts = TimeParts.Cut(shown, elutions, shown.Length > MaxUncutPeaks ? MergedPeaksPerTask : MaxUncutPeaks, widthSeconds);
        var merge = new MergeCliques(settings.Seed, settings.Searches);
        var found = await runner.RunAsync(
            "consensus",
            parts.Select(
                (part, p) =>
                {
                    var own = Array.ConvertAll(part.Rows, peak => elutions[shown.LowerBound(peak)]);
                    var voted = new VotedPart(votes.Select(part.Rows), abundances?.Select(part.Rows), own);
                    return new Work<VotedPart, FoundCliques>(new TaskId("consensus", 0, p), part.Rows.Length, voted, merge);
                }
            )
        );
        int[] cliqueOfPeak = [.. TimeParts.Join(peaks.Count, parts, found).Select((clique, peak) => clique < 0 ? peak : clique)];
        var members = new Buckets(cliqueOfPeak, peaks.Count);
        var groups = Enumerable.Range(0, peaks.Count).Where(peak => cliqueOfPeak[peak] == peak).Select(peak => members[peak].ToArray());
        return (
            [.. groups.Select(own => new Clique(own, peaks.Mz.At(own), peaks.LogIntensity.At(own), []))],
            Array.TrueForAll(found, part => part.IsSettled),
            Array.ConvertAll(parts, part => (int[])[part.Rows.Length])
        );
    }

    /// <summary>Also gives the cliques their cosines.</summary>
    private async Task<CliqueAnnotation[]> AnnotateAsync(Clique[] cliques, int[][] bestRuns, RunShapes[] shapes, IonModel model)
    {
        Range[] batches = [.. Clique.Batches(cliques, AnnotatedPeaksPerTask)];
        var shaped = new ShapedCliques[batches.Length];
        Parallel.For(0, batches.Length, b => shaped[b] = ShapedCliques.Of(cliques[batches[b]], bestRuns[batches[b]], shapes));
        var annotate = new AnnotateConsensus(model);
        var results = await runner.RunAsync(
            "adducts",
            shaped.Select(
                (batch, b) => new Work<ShapedCliques, AnnotatedConsensus>(new("adducts", 0, b), batch.Peaks.Length, batch, annotate)
            )
        );
        var gains = Arrays.Join(results, result => result.Gains);
        for (int c = 0, start = 0; c < cliques.Length; start += cliques[c++].Gains.Length)
            cliques[c] = cliques[c] with { Gains = gains[start..(start + (cliques[c].Count * (cliques[c].Count - 1) / 2))] };
        return Arrays.Join(results, result => result.Annotations);
    }
}
