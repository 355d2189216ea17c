using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Blocked Gibbs sampling of one forest. At each peak it dissolves what hangs from the peak and redraws that, summed over
/// all fillings: at an anchor this swaps a formula for its rival, and elsewhere it moves one envelope or isotopologue
/// between instances. A sweep allocates nothing.
/// </summary>
internal sealed class GibbsSampler
{
    private readonly ForestState state;
    private readonly RegrowthMove regrowth;
    private readonly RegrowthGuide guide;
    private readonly ScanSchedule schedule;
    private readonly RootTiers tiers;
    private readonly MarginalEstimator estimator;
    private RandomStream random;
    private int sweep;
    private int countedSweeps;

    /// <param name="focus">Where earlier chains disagreed, which gets most of the attempts at regrowth.</param>
    public GibbsSampler(Forest forest, Adaptation adaptation, RandomStream random, Focus? focus = null)
    {
        Core = new CoreForest(forest, adaptation.Probabilities);

        schedule = new ScanSchedule(adaptation.Periods, forest.Collapse);
        this.random = random;
        focus = focus is null ? null : focus with { Probabilities = focus.Probabilities.At(Core.NodeOfCore) };
        state = new ForestState(Core);
        tiers = new RootTiers(Core, state);
        estimator = new MarginalEstimator(Core, state);
        regrowth = new RegrowthMove(Core, state, focus);
        guide = new RegrowthGuide(Core, state, focus);
        foreach (var node in adaptation.Holders)
        {
            if (Core.ToCore(node) is >= 0 and var kept)
                state.Activate(kept);
        }
    }

    public CoreForest Core { get; }

    /// <summary>The node of the core that holds each peak, or -1.</summary>
    public ReadOnlySpan<int> Holders => state.Holders;

    /// <summary>A new chain, past its pilot.</summary>
    /// <inheritdoc cref="Pilot.Run"/>
    public static GibbsSampler Start(Forest forest, bool isDispersed, RandomStream random)
    {
        var adaptation = Pilot.Run(forest, isDispersed, ref random);
        return new GibbsSampler(forest, adaptation, random);
    }

    /// <summary>Over the sweeps that were counted.</summary>
    public Marginals Estimate() => estimator.Average(countedSweeps);

    /// <summary>Redraws each peak that is due, with all that hangs from it, and now and then tries another instance there.</summary>
    /// <param name="counts">False while warming up. The counted sweeps should be a multiple of every period.</param>
    public void Sweep(bool counts)
    {
        countedSweeps += counts ? 1 : 0;
        foreach (var (peak, period) in schedule.DueIn(sweep++))
        {
            Redraw(peak, counts ? period : 0);
            for (var tries = guide.Attempts(peak, period, ref random); tries > 0; tries--)
                TryAnotherRoot(peak);
        }
    }

    /// <summary>One draw from the peak's conditional: background, a place in an instance, or a root with its filling.</summary>
    /// <param name="sweeps">That the step stands for in the estimate.</param>
    private void Redraw(int peak, double sweeps)
    {
        var lastTier = tiers.DrawLast(peak, ref random);
        state.Dissolve(peak);
        var attached = state.SumAttachments(peak);
        var uniform = random.NextDouble();
        var squeeze = new Squeeze(attached, tiers.Bound(peak, lastTier));
        if (squeeze.Decides(uniform))
        {
            estimator.AddBackground(peak, 1 / squeeze.Bound, sweeps);
            state.Choose(uniform * squeeze.Bound, ref random);
            return;
        }

        var firstRoot = state.Options.Length;
        var total = tiers.AddRoots(peak, lastTier, attached);
        estimator.AddBackground(peak, squeeze.Background(total), sweeps);
        estimator.AddRoots(state.Options[firstRoot..], squeeze.RootScale(total), sweeps, ref random);

        // The squeeze used up part of the range, so the choice among attachments needs a fresh number.
        state.Choose(uniform * total < attached ? random.NextDouble() * attached : uniform * total, ref random);
    }

    private void TryAnotherRoot(int anchor)
    {
        var oldRoot = state.RootAt(anchor);
        var newRoot = guide.Propose(anchor, oldRoot, ref random, out var reverseOdds);
        regrowth.Attempt(anchor, oldRoot, newRoot, reverseOdds, ref random);
    }
}
