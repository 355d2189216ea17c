using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Pipelines;

internal sealed record MetAssignOutcome(MetAssignResult Result, ShardSummary[] Shards) : AnnotationOutcome(Result.Annotation, Shards);

/// <summary>The stages of the <c>metassign</c> model: match, sample, extend the components that have not converged, and merge.</summary>
internal sealed class MetAssignPipeline(Study study, AnnotationSettings settings, ITaskRunner runner)
{
    private const string Stage = "sample";

    // Without a cap from the user, a stretch may cost this many seats times sweeps: a few seconds for each chain.
    private const long CheapSeatSweeps = 100_000_000;

    // Draws of a peak over all chains, which bounds memory however many there are.
    private const int MaxDraws = 2048;
    private const int MinDrawsPerChain = 16;

    public async Task<AnnotationOutcome> RunAsync()
    {
        var plan = await PlanAsync();
        var posteriors = new PeakPosterior?[study.Peaks.Count];
        var mixtures = Array.ConvertAll(plan.Shards, plan.ToMixture);
        runner.Expect(Stage, mixtures.Length * settings.Chains);
        var chains = runner.Start(mixtures.SelectMany((mixture, shard) => Stretch(shard, mixture, round: 0, settings.Sweeps, _ => null)));
        var shards = await Task.WhenAll(
            chains.Chunk(settings.Chains).Select((running, shard) => ConvergeAsync(plan, shard, mixtures[shard], running, posteriors))
        );
        return new MetAssignOutcome(MetAssignAnnotation.Assemble(plan, posteriors, settings.Chains, settings.FillsTables), shards);
    }

    public async Task<MixturePlan> PlanAsync()
    {
        var task = new MatchPositions(settings.WindowPpm, settings.MetAssign.Isotopologues);
        var positions = await new MatchStage(study, settings.Limits, runner).RunAsync(task);
        return new MixturePlan(
            study.Peaks,
            study.Candidates.Count,
            Arrays.Join(positions, part => part),
            settings.MetAssign,
            settings.Limits == ShardLimits.Unsharded
        );
    }

    /// <summary>An extension goes on from where its chain stopped, and takes all earlier sweeps as its warm-up.</summary>
    private async Task<ShardSummary> ConvergeAsync(
        MixturePlan plan,
        int shard,
        Mixture mixture,
        Task<MixtureSampled>[] running,
        PeakPosterior?[] posteriors
    )
    {
        var peaks = plan.Shards[shard];
        var seats = mixture.Seats.Length;
        double[][]? firstLogWeights = null;
        for (int round = 1, sweeps = settings.Sweeps; ; round++)
        {
            var traces = Array.ConvertAll(await Task.WhenAll(running), chain => chain.Trace);
            foreach (var (peak, posterior) in peaks.Zip(PeakPosterior.Merge(mixture, traces)))
                posteriors[peak] = posterior;
            var logWeights = Array.ConvertAll(traces, trace => trace.LogWeights);
            firstLogWeights ??= logWeights;
            var rHat = new RealDraws(Array.ConvertAll(logWeights, ChainDraws.RoundLogWeights)).RHat();

            // When only the log weight is off, no component stands out.
            var slow = peaks.Where(peak => !posteriors[peak]!.IsConverged).Select(peak => plan.Components[peak]).ToHashSet();
            var isConverged = slow.Count == 0 && !(rHat > Precision.MaxRHat);
            var open = Enumerable.Range(0, peaks.Length).Where(i => slow.Count == 0 || slow.Contains(plan.Components[peaks[i]])).ToArray();
            var nextSweeps = settings.Budget.After(sweeps);
            if (
                isConverged
                || nextSweeps == sweeps
                || !IsAffordable(open.Sum(i => (long)plan.PositionsOf(peaks[i]).Count), round, nextSweeps)
            )
            {
                return Summarise(plan, shard, seats, sweeps, rHat, isConverged, firstLogWeights);
            }

            peaks = peaks.At(open);
            sweeps = nextSweeps;
            mixture = plan.ToMixture(peaks);
            runner.Expect(Stage, settings.Chains);
            running = runner.Start(Stretch(shard, mixture, round, sweeps, chain => traces[chain].Last.At(open)));
        }
    }

    private bool IsAffordable(long seats, int round, int sweeps) =>
        settings.Budget.IsCapped || (round <= 2 && seats * sweeps <= CheapSeatSweeps);

    /// <summary>The warm-up is as long as the first stretch, as in the released program.</summary>
    private IEnumerable<Work<Mixture, MixtureSampled>> Stretch(
        int shard,
        Mixture mixture,
        int round,
        int sweeps,
        Func<int, Seating[]?> start
    )
    {
        var draws = Math.Min(sweeps, Math.Max(MinDrawsPerChain, 1 << int.Log2(MaxDraws / settings.Chains)));
        return Enumerable
            .Range(0, settings.Chains)
            .Select(chain => new Work<Mixture, MixtureSampled>(
                new TaskId(Stage, round, shard, chain),
                (long)mixture.Seats.Length * sweeps,
                mixture,
                new SampleMixture(new MixtureStretch(settings.Seed, chain, round, round == 0 ? sweeps : 0, sweeps, draws), start(chain))
            ));
    }

    private ShardSummary Summarise(MixturePlan plan, int shard, int seats, int sweeps, double rHat, bool isConverged, double[][] logWeights)
    {
        var peaks = plan.Shards[shard];
        var seconds = study.Peaks.RtSeconds.At(peaks);
        var components = peaks.Count(peak => plan.Components[peak] == peak);
        return new ShardSummary(
            seconds.Min(),
            seconds.Max(),
            double.NaN,
            double.NaN,
            components,
            peaks.Length,
            seats,
            IsExact: false,
            sweeps,
            rHat,
            isConverged,
            logWeights
        );
    }
}
