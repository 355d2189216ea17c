using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Convergence;

namespace Ionweave.Messages.Tasks;

internal static class ConvergeTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["converge-forests"] = typeof(DrawForests),
        ["converge-mixture"] = typeof(DrawMixture),
        ["converge-chain"] = typeof(ChainDrawn),
        ["converge-diagnose"] = typeof(DiagnoseDraws),
        ["converge-draws"] = typeof(ChainDraws[]),
        ["converge-diagnosis"] = typeof(BlockDiagnosis),
    };
}

/// <summary>One chain of a convergence study.</summary>
/// <param name="CpuSeconds">The one part that a repeat would change. It is kept here so that a resumed study knows it too.</param>
internal sealed record ChainDrawn(ChainDraws Draws, double CpuSeconds, long PeakSweeps) : ISampled
{
    /// <param name="draw">Must work on the calling thread.</param>
    public static ChainDrawn Time(int peakCount, ChainOrder order, Func<ChainDraws> draw)
    {
        var start = ThreadClock.Seconds();
        return new ChainDrawn(draw(), ThreadClock.Seconds() - start, (long)peakCount * order.Sweeps);
    }
}

internal sealed record DrawForests(ChainOrder Order) : ITask<Forest[], ChainDrawn>
{
    public ChainDrawn Run(Forest[] input, CancellationToken cancellation) =>
        ChainDrawn.Time(input.Sum(forest => forest.PeakCount), Order, () => ForestDraws.Draw(input, Order, cancellation));
}

internal sealed record DrawMixture(ChainOrder Order) : ITask<Mixture, ChainDrawn>
{
    public ChainDrawn Run(Mixture input, CancellationToken cancellation) =>
        ChainDrawn.Time(input.PeakCount, Order, () => MixtureDraws.Draw(input, Order, cancellation));
}

internal sealed record DiagnoseDraws(StudyDesign Design) : ITask<ChainDraws[], BlockDiagnosis>
{
    public BlockDiagnosis Run(ChainDraws[] input, CancellationToken cancellation) => BlockDiagnosis.Of(input, Design, cancellation);
}
