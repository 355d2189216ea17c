using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Joint;
using Ionweave.Inference.Learning;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Results;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <param name="Learned">Null for a model that learns nothing.</param>
internal sealed record AnnotationOutcome(Annotation Annotation, JointParameters? Learned, SolvedShard[] Shards)
{
    public bool IsConverged => Shards.All(shard => shard.Pieces.All(piece => piece.Posterior.IsConverged));
}

/// <summary>The stages of <c>annotate</c>: match, learn, weigh, sample, and merge.</summary>
internal sealed class AnnotationJob(Study study, AnnotationSettings settings, TaskRunner runner)
{
    public async Task<AnnotationOutcome> RunAsync()
    {
        var (matches, likelihoodTotals) = await MatchAsync();
        if (settings.Model == ModelKind.Mass)
        {
            return new AnnotationOutcome(
                MassAnnotation.Assemble(study, Concat(matches, match => match.Candidates), likelihoodTotals),
                null,
                []
            );
        }

        var windows = WindowPlan.Plan(study, Concat(matches, match => match.Ions), settings.Limits);
        var model = await LearnAsync(windows);
        runner.Expect("weigh", windows.Length);
        var trees = await OnEachAsync(windows, "weigh", 0, part => new BuildTrees(part), model);
        var shards = await new ChainSchedule(settings, runner).SolveAsync(
            SamplingPlan.Plan(study, Concat(trees, part => part), settings.Limits)
        );
        return new AnnotationOutcome(
            JointAnnotation.Assemble(study, model, Concat(shards, shard => shard.Pieces), likelihoodTotals),
            model.Parameters,
            shards
        );
    }

    private static TItem[] Concat<TPart, TItem>(TPart[] parts, Func<TPart, TItem[]> items)
    {
        var all = new TItem[parts.Sum(part => items(part).Length)];
        var next = 0;
        foreach (var part in parts)
        {
            items(part).CopyTo(all, next);
            next += items(part).Length;
        }

        return all;
    }

    private async Task<(MatchResult[] Matches, double[] LikelihoodTotals)> MatchAsync()
    {
        var shards = MatchPlan.Plan(study, settings.Limits);
        var task = new MatchIons(settings.WindowPpm, ListCandidates: settings.Model == ModelKind.Mass);
        runner.Expect("match", shards.Length);
        var matches = await Task.WhenAll(
            runner.Start(
                shards.Select(
                    (shard, s) => new Work<MatchShard, MatchResult>(new TaskId("match", 0, s), shard.Formulas.Length, shard, task)
                )
            )
        );
        var totals = new double[study.Peaks.Count];
        for (var s = 0; s < shards.Length; s++)
        {
            for (var i = 0; i < shards[s].Peaks.Length; i++)
                totals[shards[s].Peaks[i]] = matches[s].LikelihoodTotals[i];
        }

        return (matches, totals);
    }

    private async Task<LearnedModel> LearnAsync(TimeWindow[] windows)
    {
        var learner = new Learner(study);
        var model = learner.Start;
        runner.Expect("learn", Learner.Rounds * windows.Length);
        for (var round = 0; round < Learner.Rounds; round++)
        {
            model = learner.Update(
                model,
                await OnEachAsync(windows, "learn", round, part => new CollectEvidence(part, settings.Seed, round), model)
            );
        }

        return model;
    }

    private Task<TResult[]> OnEachAsync<TResult>(
        TimeWindow[] windows,
        string stage,
        int round,
        Func<LearnedModel, ITask<TimeWindow, TResult>> task,
        LearnedModel model
    )
        where TResult : class =>
        Task.WhenAll(
            runner.Start(
                windows.Select(
                    (window, w) =>
                        new Work<TimeWindow, TResult>(
                            new TaskId(stage, round, w),
                            window.Peaks.Count + window.Matches.Length,
                            window,
                            task(model.For(window))
                        )
                )
            )
        );
}
