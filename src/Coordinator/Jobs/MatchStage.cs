using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Matches peaks to every isotopologue of the database by m/z, in shards. Every model starts with this.</summary>
internal sealed class MatchStage(Study study, AnnotationSettings settings, TaskRunner runner)
{
    private const string Stage = "match";

    private readonly MatchShard[] shards = MatchPlan.Plan(study, settings.Limits);

    /// <summary>Returns the candidates, and for each peak their summed mass likelihood.</summary>
    /// <param name="listCandidates">False where only the sums are needed.</param>
    public async Task<(MassMatch[] Candidates, double[] LikelihoodTotals)> ByMassAsync(bool listCandidates)
    {
        var matches = await RunAsync(new MatchIons(settings.WindowPpm, listCandidates));
        var totals = new double[study.Peaks.Count];
        for (var s = 0; s < shards.Length; s++)
        {
            for (var i = 0; i < shards[s].Peaks.Length; i++)
                totals[shards[s].Peaks[i]] = matches[s].LikelihoodTotals[i];
        }

        return (Arrays.Join(matches, match => match.Candidates), totals);
    }

    public Task<TResult[]> RunAsync<TResult>(ITask<MatchShard, TResult> task)
        where TResult : class =>
        runner.RunAsync(
            Stage,
            shards.Select((shard, s) => new Work<MatchShard, TResult>(new TaskId(Stage, 0, s), shard.Formulas.Length, shard, task))
        );
}
