using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Pipelines;

/// <param name="Beliefs">For each peak, with their draws.</param>
internal sealed record NetworkOutcome(Annotation Annotation, ShardSummary[] Shards, Belief[][] Beliefs)
    : AnnotationOutcome(Annotation, Shards);

/// <summary>The stages of the <c>network</c> model: match, exchange neighbours among the shards, sample, and merge.</summary>
internal sealed class NetworkPipeline(Study study, AnnotationSettings settings, ITaskRunner runner)
{
    private const int ExchangeRounds = 3;
    private const int MaxExtensions = 2;

    private readonly NetworkParameters network = settings.Network.ToParameters(settings.FlatPrior);

    public async Task<AnnotationOutcome> RunAsync()
    {
        var (readings, likelihoodTotals, model, plan, starts) = await PrepareAsync();
        runner.Expect("sample", plan.Shards.Length * settings.Chains);
        var warmup = settings.Sweeps / (plan.Shards.Length > 1 ? 16 : 4);
        var running = plan
            .Shards.Select((shard, s) => RunAsync("sample", shard, starts[s], ExchangeRounds, warmup, settings.Sweeps))
            .ToArray();
        var posteriors = await Task.WhenAll(running.Select((chains, s) => ConvergeAsync(plan.Shards[s], starts[s], chains)));
        var firstStretches = await Task.WhenAll(running);
        return new NetworkOutcome(
            new NetworkAnnotation(study, readings, model, posteriors).Assemble(likelihoodTotals, network),
            [.. posteriors.Select((posterior, s) => Summarise(readings[plan.ChoicesOf(s)], plan.Shards[s], posterior, firstStretches[s]))],
            Belief.Of(study.Peaks.Count, readings, plan, posteriors)
        );
    }

    /// <summary>Builds the shards and, if there are several, lets their chains run and tell each other what they hold.</summary>
    public async Task<Prepared> PrepareAsync()
    {
        var (matches, likelihoodTotals) = await new MatchStage(study, settings.Limits, runner).ByMassAsync(listCandidates: true);
        var connections = study.Connections ?? new TransformationRules(Transformation.Common).Connect(study.Formulas);
        var readings = Readings.Of(study, matches, network.IsotopeTolerance);
        var model = NetworkBuilder.Build(study, connections.ListAll(), readings, network);
        var plan = new NetworkPlan(model, settings.Limits.ShardNodes);
        var starts = Starts(plan.Exchange(model.IndependentProbabilities()), null);
        for (var round = 0; round < ExchangeRounds && plan.Shards.Length > 1; round++)
        {
            runner.Expect("exchange", plan.Shards.Length * settings.Chains);
            var warmup = round == 0 ? settings.Sweeps / 16 : 0;
            var sweeps = settings.Sweeps / 8;
            var traces = await Task.WhenAll(
                plan.Shards.Select((shard, s) => RunAsync("exchange", shard, starts[s], round, warmup, sweeps))
            );
            starts = Starts(
                plan.Exchange(Arrays.Join(Array.ConvertAll(traces, NetworkPosterior.MeanProbabilities), means => means)),
                traces
            );
        }

        return new Prepared(readings, likelihoodTotals, model, plan, starts);
    }

    private NetworkStart[][] Starts(SupportCounts[]?[] outside, NetworkTrace[][]? traces) =>
        [
            .. outside.Select(
                (support, s) => Enumerable.Range(0, settings.Chains).Select(c => new NetworkStart(s, support, traces?[s][c].Held)).ToArray()
            ),
        ];

    /// <summary>An extension goes on from where its chain stopped, and takes all earlier sweeps as its warm-up.</summary>
    private async Task<NetworkPosterior> ConvergeAsync(NetworkModel shard, NetworkStart[] starts, Task<NetworkTrace[]> running)
    {
        for (int round = ExchangeRounds + 1, sweeps = settings.Sweeps; ; round++)
        {
            var chains = await running;
            var posterior = new NetworkPosterior(chains, sweeps);
            var next = settings.Budget.After(sweeps);
            if (posterior.IsConverged || next == sweeps || (!settings.Budget.IsCapped && round > ExchangeRounds + MaxExtensions))
                return posterior;
            sweeps = next;
            runner.Expect("sample", settings.Chains);
            running = RunAsync(
                "sample",
                shard,
                [.. starts.Zip(chains, (start, chain) => start with { Held = chain.Held })],
                round,
                0,
                sweeps
            );
        }
    }

    private async Task<NetworkTrace[]> RunAsync(string stage, NetworkModel shard, NetworkStart[] starts, int round, int warmup, int sweeps)
    {
        var work = starts.Select(
            (start, chain) =>
                new Work<NetworkModel, NetworkChainCompleted>(
                    new TaskId(stage, round, start.Shard, chain),
                    (long)shard.Choices.Length * sweeps,
                    shard,
                    new RunNetworkChain(network.Delta, new ChainSettings(settings.Seed, chain, round, warmup, sweeps), start)
                )
        );
        return Array.ConvertAll(await Task.WhenAll(runner.Start(work)), completed => completed.Trace);
    }

    private ShardSummary Summarise(Reading[] readings, NetworkModel shard, NetworkPosterior posterior, NetworkTrace[] firstStretch)
    {
        var masses = Array.ConvertAll(readings, reading => study.Masses[reading.Match.Formula]);
        return new ShardSummary(
            study.Peaks.RtSeconds[readings[0].Match.Peak],
            study.Peaks.RtSeconds[readings[^1].Match.Peak],
            masses.Min(),
            masses.Max(),
            Components: 1,
            shard.PeakCount,
            readings.Length,
            IsExact: false,
            posterior.Sweeps,
            posterior.LogLikelihoodRHat,
            posterior.IsConverged,
            Array.ConvertAll(firstStretch, chain => chain.LogLikelihoods)
        );
    }

    /// <param name="Starts">For each shard and chain.</param>
    public sealed record Prepared(
        Reading[] Readings,
        double[] LikelihoodTotals,
        NetworkModel Model,
        NetworkPlan Plan,
        NetworkStart[][] Starts
    );
}
