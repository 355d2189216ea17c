using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint;

/// <param name="Description">What was learned, for <c>run.json</c>.</param>
internal sealed record JointOutcome(Annotation Annotation, ShardSummary[] Shards, JointParameters Learned, JsonObject Description)
    : AnnotationOutcome(Annotation, Shards);

/// <summary>The joint model once it is learned and weighed, ready to be sampled.</summary>
internal sealed record JointPlan(LearnedModel Model, SamplingShard[] Shards);

/// <summary>The stages of the <c>joint</c> model: match, learn, weigh, sample, and merge.</summary>
internal sealed class JointPipeline(Study study, ShardLimits limits, ChainBudget budget, ITaskRunner runner)
{
    private Task<(MassMatch[] Candidates, double[] LikelihoodTotals)>? matching;

    /// <summary>False leaves every probability by mass alone at 1.</summary>
    public bool WeighsMassAlone { get; init; } = true;

    public async Task<JointOutcome> RunAsync() => await SolveAsync(await LearnAsync(), otherMode: null);

    public async Task<JointPlan> PlanAsync() => await WeighAsync(await RunRoundsAsync(), otherMode: null);

    /// <summary>Rounds of learning have few tasks, and leave slots for the matching, which <see cref="SolveAsync"/> will need.</summary>
    public Task<LearningRounds> LearnAsync()
    {
        var learning = RunRoundsAsync();
        _ = MatchAsync();
        return learning;
    }

    public async Task<JointOutcome> SolveAsync(LearningRounds learning, OtherModeEvidence? otherMode)
    {
        var plan = await WeighAsync(learning, otherMode);
        var shards = await new ChainSchedule(budget, runner).SolveAsync(plan.Shards);
        var (_, likelihoodTotals) = await MatchAsync();
        return new JointOutcome(
            JointAnnotation.Assemble(study, plan.Model, shards, likelihoodTotals),
            Array.ConvertAll(shards, shard => shard.Summary),
            plan.Model.Parameters,
            plan.Model.Parameters.Describe(study)
        );
    }

    /// <summary>The windows look up their own matches. These serve only the probabilities by mass alone.</summary>
    private Task<(MassMatch[] Candidates, double[] LikelihoodTotals)> MatchAsync() =>
        matching ??= WeighsMassAlone
            ? new MatchStage(study, limits, runner).ByMassAsync(listCandidates: false)
            : Task.FromResult<(MassMatch[], double[])>(([], new double[study.Peaks.Count]));

    private async Task<LearningRounds> RunRoundsAsync()
    {
        var learning = new LearningRounds(study, limits);
        runner.Expect("learn", learning.TaskCount);
        while (learning is { Due: { Length: > 0 } due, Round: var round })
        {
            var seen = Statistics.Pool(
                await OnEachAsync(learning, learning.Model, due, "learn", round, new CollectStatistics(budget.Seed, round))
            );
            if (study.Connections is NeighbourSearch search)
                await search.PrepareAsync(NeighbourEvidence.LikelyToCount(seen.Anchors), runner, round);
            learning.Merge(seen);
        }

        return learning;
    }

    private async Task<JointPlan> WeighAsync(LearningRounds learning, OtherModeEvidence? otherMode)
    {
        var model = learning.Model with { OtherMode = otherMode };
        runner.Expect("weigh", learning.Windows.Length);
        var trees = await OnEachAsync(learning, model, Enumerable.Range(0, learning.Windows.Length), "weigh", 0, new BuildTrees());
        return new JointPlan(model, SamplingPlan.Plan(study, trees, limits));
    }

    private Task<TResult[]> OnEachAsync<TResult>(
        LearningRounds learning,
        LearnedModel model,
        IEnumerable<int> windows,
        string stage,
        int round,
        ITask<InputSet, TResult> task
    )
        where TResult : class =>
        Task.WhenAll(
            runner.Start(
                windows.Select(w => new Work<InputSet, TResult>(
                    new TaskId(stage, round, w),
                    learning.Windows[w].Peaks.Count,
                    new InputSet([learning.Windows[w], learning.Database, model]),
                    task
                ))
            )
        );
}
