using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Pooled;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <param name="Regularisation">Null for <c>pooled</c>.</param>
internal sealed record MrmTrainingOutcome(PolarityModel[] Parts, Regularisation? Regularisation);

/// <summary>The stages of <c>mrm train</c>. A task's round is its polarity's place in the list.</summary>
internal sealed class MrmTrainingJob(IonLibrary[] libraries, long seed, TaskRunner runner)
{
    /// <summary>
    /// One C serves all products. A product has too few positive cases to choose its own well, and a sample is far cheaper.
    /// </summary>
    private const int ValidatedProducts = 24;
    private const int ProductsPerTask = 16;

    public async Task<MrmTrainingOutcome> PooledAsync()
    {
        var networks = await RunAsync("fit", _ =>
            Enumerable.Range(0, PooledTraining.Members).Select(member => new FitNetwork(seed, member))
        );
        return new MrmTrainingOutcome([.. libraries.Select((library, l) => new PolarityModel(library, networks[l], []))], null);
    }

    public async Task<MrmTrainingOutcome> FragPredAsync(bool undoClassWeights)
    {
        var stride = (libraries.Sum(library => library.Common.Length) + ValidatedProducts - 1) / ValidatedProducts;
        var validated = await RunAsync("validate", library =>
            library.Common.Chunk(stride).Select(run => new CrossValidateCosts(run[run.Length / 2].Product, seed))
        );
        double[] aucs =
        [
            .. FragPredTraining.Costs.Select(
                (_, c) => Arrays.MeanOfKnown(validated.SelectMany(list => list).Select(list => list.Values[c]))
            ),
        ];
        var cost = FragPredTraining.Costs[Array.IndexOf(aucs, aucs.Max())];
        var fitted = await RunAsync("fit", library =>
            library
                .Common.Select(common => common.Product)
                .Chunk(ProductsPerTask)
                .Select(products => new FitRegressions(products, cost, undoClassWeights))
        );
        return new MrmTrainingOutcome(
            [.. libraries.Select((library, l) => new PolarityModel(library, [], [.. fitted[l].SelectMany(regressions => regressions)]))],
            new Regularisation(cost, aucs)
        );
    }

    /// <summary>
    /// A library's first task builds tables that its others wait for, so the first tasks of all libraries should start together.
    /// </summary>
    private static long Cost(IonLibrary library, int task) => library.Ions.Length * (task == 0 ? 3 : 1);

    /// <summary>The results by library, then by task.</summary>
    private async Task<TResult[][]> RunAsync<TResult>(string stage, Func<IonLibrary, IEnumerable<ITask<IonLibrary, TResult>>> tasksOf)
        where TResult : class
    {
        var batch = libraries
            .SelectMany(
                (library, l) =>
                    tasksOf(library)
                        .Select((task, t) => new Work<IonLibrary, TResult>(new TaskId(stage, l, t), Cost(library, t), library, task))
            )
            .ToArray();
        var results = await runner.RunAsync(stage, batch);
        return [.. libraries.Select((_, l) => results.Where((_, i) => batch[i].Id.Round == l).ToArray())];
    }
}
