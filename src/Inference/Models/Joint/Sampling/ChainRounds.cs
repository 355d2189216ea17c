using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Takes some forests through their rounds: it says which segments to run, merges what they found, and extends the forests
/// that have not converged. An extension goes on from where its chain stopped, and takes all earlier sweeps as its warm-up.
/// </summary>
/// <param name="reported">For each forest, which of its peaks need to converge; null for all.</param>
internal sealed class ChainRounds(Forest[] forests, bool[]?[] reported, ChainBudget budget)
{
    private int[] open = [.. Enumerable.Range(0, forests.Length)];
    private Focus[]? foci;
    private int round;
    private int sweeps = budget.Sweeps;

    public ForestPosterior[] Posteriors { get; } = new ForestPosterior[forests.Length];

    /// <summary>For each chain, the summed log weight along its first segment.</summary>
    public double[][] LogWeights { get; private set; } = [];

    /// <summary>One for each chain.</summary>
    public Segment[] Begin() => Segments(null);

    /// <summary>Takes each chain's traces of the latest segments, and returns the next; none once all is done.</summary>
    public Segment[] Merge(ChainTrace[][] chains)
    {
        if (round++ == 0)
            LogWeights = Array.ConvertAll(chains, SumLogWeights);
        var nextSweeps = budget.After(sweeps);
        var extended = new List<(int Index, Focus Focus)>();
        for (var i = 0; i < open.Length; i++)
        {
            var forest = forests[open[i]];
            var diagnosed = foci is null ? reported[open[i]] : Focus.Marks(foci[i].SlowPeaks, forest.PeakCount, reported[open[i]]);
            var merged = ForestPosterior.Merge(forest, Array.ConvertAll(chains, traces => traces[i]), sweeps, diagnosed);
            var posterior = foci is null ? merged : foci[i].Update(forest, Posteriors[open[i]], merged);
            Posteriors[open[i]] = posterior;
            if (
                !posterior.IsConverged
                && nextSweeps > sweeps
                && Focus.On(forest, posterior) is var focus
                && IsAffordable(forest, focus, nextSweeps)
            )
            {
                extended.Add((i, focus));
            }
        }

        var holders = Array.ConvertAll(chains, traces => extended.Select(piece => traces[piece.Index].Holders).ToArray());
        open = [.. extended.Select(piece => open[piece.Index])];
        foci = [.. extended.Select(piece => piece.Focus)];
        sweeps = nextSweeps;
        return open.Length == 0 ? [] : Segments(holders);
    }

    private static double[] SumLogWeights(ChainTrace[] traces)
    {
        var total = new double[traces[0].LogWeights.Length];
        foreach (var trace in traces)
        {
            for (var draw = 0; draw < total.Length; draw++)
                total[draw] += trace.LogWeights[draw];
        }

        return total;
    }

    /// <summary>Without a cap from the user, anything is extended twice, and a small focus for as long as that costs little.</summary>
    private bool IsAffordable(Forest forest, Focus focus, int nextSweeps) =>
        budget.IsCapped
        || round <= Tuning.Sampling.Extensions
        || (
            round <= Tuning.Sampling.CheapExtensions
            && ((long)(focus.SlowPeaks.Length + (focus.NearPeaks.Length / 4)) * (nextSweeps / budget.Sweeps)) + (forest.PeakCount / 4)
                <= Tuning.Sampling.CheapPeakSegments
        );

    /// <param name="holders">For each chain and open forest.</param>
    private Segment[] Segments(int[][][]? holders) =>
        [
            .. Enumerable
                .Range(0, budget.Chains)
                .Select(chain => new Segment(
                    forests,
                    foci ?? [],
                    open,
                    new ChainSettings(budget.Seed, chain, round, holders is null ? sweeps / Tuning.Sampling.SweepsPerWarmup : 0, sweeps),
                    holders?[chain]
                )),
        ];
}
