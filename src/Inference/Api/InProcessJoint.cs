using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Api;

/// <summary>
/// The stages of the joint model as plain calls, for programs that want no actor system. A test holds its results to
/// those of the engine.
/// </summary>
internal sealed class InProcessJoint(Study study, long seed, CancellationToken cancellation)
{
    public (Annotation Annotation, bool IsConverged) Solve()
    {
        var learning = new LearningRounds(study, ShardLimits.Default);
        while (learning is { Due: { Length: > 0 } due, Model: var used, Round: var round })
        {
            learning.Merge(
                OnEach(due, w => EvidenceCollector.Collect(learning.Windows[w], learning.Database, used, seed, round, cancellation))
            );
        }

        var model = learning.Model;
        var trees = OnEach(learning.Windows, window => TreeBuilder.BuildOwned(window, learning.Database, model));
        var plan = SamplingPlan.Plan(study, Arrays.Join(trees, part => part), ShardLimits.Default);
        var pieces = Arrays.Join(OnEach(plan, Solve), solved => solved.Pieces);

        // The totals serve only the probabilities by mass alone, which the library does not report.
        var annotation = JointAnnotation.Assemble(study, model, pieces, new double[study.Peaks.Count]);
        return (annotation, Array.TrueForAll(pieces, piece => piece.Posterior.IsConverged));
    }

    private SolvedShard Solve(SamplingShard shard)
    {
        if (shard.IsExact)
            return SolvedShard.Exact(shard, Array.ConvertAll(shard.Forests, Enumeration.Solve));
        var rounds = shard.Rounds(new ChainBudget(seed, ChainBudget.UsualChains, ChainBudget.UsualSweeps, MaxSweeps: 0));
        var stretches = rounds.Begin();
        while (stretches.Length > 0)
            stretches = rounds.Merge(OnEach(stretches, stretch => stretch.Run(cancellation)));
        return SolvedShard.Sampled(shard, rounds);
    }

    private TResult[] OnEach<T, TResult>(T[] items, Func<T, TResult> work)
    {
        var results = new TResult[items.Length];
        Parallel.For(0, items.Length, new ParallelOptions { CancellationToken = cancellation }, i => results[i] = work(items[i]));
        return results;
    }
}
