using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>Matches peaks to every isotopologue of the database by m/z, in shards. Every model starts with this.</summary>
internal sealed class MatchStage(Study study, ShardLimits limits, ITaskRunner runner)
{
    private const string Stage = "match";

    private readonly MatchRange[] shards = MatchPlan.Plan(study, limits);

    /// <summary>Returns the candidates, and for each peak their summed mass likelihood.</summary>
    /// <param name="listCandidates">False where only the sums are needed.</param>
    public async Task<(MassMatch[] Candidates, double[] LikelihoodTotals)> ByMassAsync(bool listCandidates)
    {
        var matches = await RunAsync(new MatchIons(study.Instrument.WindowPpm, listCandidates));
        var totals = new double[study.Peaks.Count];
        for (var s = 0; s < shards.Length; s++)
        {
            for (var i = 0; i < shards[s].Peaks.Length; i++)
                totals[shards[s].Peaks[i]] += matches[s].LikelihoodTotals[i];
        }

        return (Arrays.Join(matches, match => match.Candidates), totals);
    }

    public Task<TResult[]> RunAsync<TResult>(MatchTask<TResult> task)
        where TResult : class =>
        runner.RunAsync(
            Stage,
            shards.Select(
                (shard, s) =>
                    new Work<InputSet, TResult>(new TaskId(Stage, 0, s), shard.Ions(study.Masses), new([shard, study.Formulas]), task)
            )
        );
}

/// <summary>Its inputs are a range of peaks and the whole database, which a sampler receives once and slices itself.</summary>
internal abstract record MatchTask<TResult> : ITask<InputSet, TResult>
    where TResult : class
{
    public virtual bool CanWait => false;

    public TResult Run(InputSet input, CancellationToken cancellation) =>
        Match(input.Get<MatchRange>().Slice(input.Get<FormulaTable>()), cancellation);

    protected abstract TResult Match(MatchShard shard, CancellationToken cancellation);
}

internal sealed record MatchIons(double WindowPpm, bool ListCandidates) : MatchTask<MatchResult>
{
    public override bool CanWait => !ListCandidates;

    protected override MatchResult Match(MatchShard shard, CancellationToken cancellation) =>
        IonMatcher.Match(shard, WindowPpm, ListCandidates);
}
