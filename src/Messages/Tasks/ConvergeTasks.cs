using System.Diagnostics;
using System.Globalization;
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
    private const string ThreadStat = "/proc/thread-self/stat";

    /// <param name="draw">Must work on the calling thread.</param>
    public static ChainDrawn Time(int peakCount, ChainOrder order, Func<ChainDraws> draw)
    {
        var start = ThreadSeconds();
        return new ChainDrawn(draw(), ThreadSeconds() - start, (long)peakCount * order.Sweeps);
    }

    /// <summary>
    /// .NET has no clock of a thread's CPU time. Linux counts it in hundredths of a second; elsewhere, the wall clock stands in.
    /// </summary>
    private static double ThreadSeconds()
    {
        if (!File.Exists(ThreadStat))
            return Stopwatch.GetElapsedTime(0).TotalSeconds;

        // User and system time are the 12th and 13th fields after the name, which may hold spaces.
        var stat = File.ReadAllText(ThreadStat);
        var fields = stat[(stat.LastIndexOf(')') + 2)..].Split(' ');
        return fields[11..13].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;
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
