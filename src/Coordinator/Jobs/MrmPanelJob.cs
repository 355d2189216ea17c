using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>
/// What is done with a trained model: design, evaluate and rank. Each precursor is its own problem, so shards are runs of them.
/// </summary>
internal sealed class MrmPanelJob(MrmModel model, TaskRunner runner)
{
    /// <summary>Work grows with the candidates and with their masses. This is some 300 typical ones.</summary>
    private const long ShardCostDa = 100_000;

    public async Task<DesignedPrecursor[]> DesignAsync(Precursor[] precursors, PanelSettings settings)
    {
        var panels = await InShardsAsync("design", precursors, precursor => precursor, shard => new DesignPanels(shard, settings));
        return [.. precursors.Zip(panels, (precursor, panel) => new DesignedPrecursor(precursor, panel))];
    }

    public async Task<Scores> EvaluateAsync(EvaluationPlan plan, PanelSettings settings)
    {
        var designs = await DesignAsync(plan.Precursors, settings);
        var baselines = await runner.RunAsync(
            "baseline",
            plan.Measured.Select(
                (IonLibrary ions, int l) =>
                    new Work<PolarityModel, AucList>(
                        new TaskId("baseline", 0, l),
                        ions.Ions.Length,
                        model.For(ions.Polarity)!,
                        new ScoreSubstructures(ions)
                    )
            )
        );
        return plan.Score(model, designs, Array.ConvertAll(baselines, baseline => baseline.Values));
    }

    public async Task<RankedObservation[]> RankAsync(Observation[] observations, double rtWindowSeconds)
    {
        // A precursor is predicted once, however many samples it was measured in.
        MeasuredPrecursor[] measured =
        [
            .. observations
                .GroupBy(observation => observation.Precursor)
                .OrderBy(group => group.Key.Polarity)
                .Select(group => new MeasuredPrecursor(
                    group.Key,
                    [.. group.SelectMany(observation => observation.Transitions).Distinct()]
                )),
        ];
        var predicted = await InShardsAsync("predict", measured, item => item.Precursor, shard => new PredictTransitions(shard));
        var places = measured.Index().ToDictionary(entry => entry.Item.Precursor, entry => entry.Index);
        return Array.ConvertAll(observations, observation =>
        {
            var place = places[observation.Precursor];
            var columns = observation.Transitions.ConvertAll(product => Array.IndexOf(measured[place].Transitions, product));
            return observation.Rank(
                Array.ConvertAll(predicted[place].Values, row => columns.Select(column => row[column]).ToArray()),
                rtWindowSeconds
            );
        });
    }

    /// <summary>One result for each item, in their order.</summary>
    private async Task<TResult[]> InShardsAsync<T, TResult>(
        string stage,
        T[] items,
        Func<T, Precursor> precursorOf,
        Func<T[], ITask<PolarityModel, TResult[]>> taskOf
    )
    {
        var batch = new List<Work<PolarityModel, TResult[]>>();
        for (int start = 0, end; start < items.Length; start = end)
        {
            var polarity = precursorOf(items[start]).Polarity;
            var cost = 0L;
            for (end = start; end < items.Length && cost < ShardCostDa && precursorOf(items[end]).Polarity == polarity; end++)
                cost += (long)precursorOf(items[end]).Targets.Sum(target => target.NeutralMass);
            batch.Add(new(new TaskId(stage, 0, batch.Count), cost, model.For(polarity)!, taskOf(items[start..end])));
        }

        return [.. (await runner.RunAsync(stage, batch)).SelectMany(results => results)];
    }
}
