using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Evaluation;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Pooled;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class MrmTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["mrm-library"] = typeof(IonLibrary),
        ["mrm-model"] = typeof(PolarityModel),
        ["mrm-fit-network"] = typeof(FitNetwork),
        ["mrm-network"] = typeof(Perceptron),
        ["mrm-validate"] = typeof(CrossValidateCosts),
        ["mrm-aucs"] = typeof(AucList),
        ["mrm-fit-regressions"] = typeof(FitRegressions),
        ["mrm-regressions"] = typeof(Regression[]),
        ["mrm-design"] = typeof(DesignPanels),
        ["mrm-panels"] = typeof(Panel[]),
        ["mrm-predict"] = typeof(PredictTransitions),
        ["mrm-predictions"] = typeof(TransitionProbabilities[]),
        ["mrm-baseline"] = typeof(ScoreSubstructures),
    };

    public static TResult[] Map<T, TResult>(T[] items, Func<T, TResult> map, CancellationToken cancellation) =>
        Array.ConvertAll(items, item =>
        {
            cancellation.ThrowIfCancellationRequested();
            return map(item);
        });
}

internal sealed record AucList(double[] Values);

/// <param name="Values">By candidate, then by transition.</param>
internal sealed record TransitionProbabilities(float[][] Values);

internal sealed record MeasuredPrecursor(Precursor Precursor, Product[] Transitions);

internal sealed record FitNetwork(long Seed, int Member) : ITask<IonLibrary, Perceptron>
{
    public Perceptron Run(IonLibrary input, CancellationToken cancellation) => PooledTraining.Fit(input, Seed, Member, cancellation);
}

internal sealed record CrossValidateCosts(Product Product, long Seed) : ITask<IonLibrary, AucList>
{
    public AucList Run(IonLibrary input, CancellationToken cancellation) =>
        new(FragPredTraining.CrossValidate(input, Product, Seed, cancellation));
}

internal sealed record FitRegressions(Product[] Products, double Cost, bool UndoClassWeights) : ITask<IonLibrary, Regression[]>
{
    public Regression[] Run(IonLibrary input, CancellationToken cancellation) =>
        MrmTasks.Map(Products, product => FragPredTraining.Fit(input, product, Cost, UndoClassWeights), cancellation);
}

internal sealed record DesignPanels(Precursor[] Precursors, PanelSettings Settings) : ITask<PolarityModel, Panel[]>
{
    public Panel[] Run(PolarityModel input, CancellationToken cancellation)
    {
        var designer = new PanelDesigner(input);
        return MrmTasks.Map(Precursors, precursor => designer.Design(precursor, Settings), cancellation);
    }
}

internal sealed record PredictTransitions(MeasuredPrecursor[] Precursors) : ITask<PolarityModel, TransitionProbabilities[]>
{
    public TransitionProbabilities[] Run(PolarityModel input, CancellationToken cancellation)
    {
        var designer = new PanelDesigner(input);
        return MrmTasks.Map(
            Precursors,
            measured => new TransitionProbabilities(designer.Predict(measured.Precursor, measured.Transitions)),
            cancellation
        );
    }
}

/// <summary>The AUC of the substructure rule for each common product, on these ions.</summary>
internal sealed record ScoreSubstructures(IonLibrary Measured) : ITask<PolarityModel, AucList>
{
    public AucList Run(PolarityModel input, CancellationToken cancellation) => new(SubstructureBaseline.Score(input.Library, Measured));
}
