using System.Runtime.CompilerServices;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Says how often to try regrowth at each anchor, and which root to propose. A root's priced weight is its weight if it could have
/// every satellite for what that envelope is worth alone. Nothing here changes while a chain runs, so the chain stays exact.
/// </summary>
internal sealed class RegrowthGuide
{
    private readonly Node[] nodes;
    private readonly ForestState state;

    // The roots by anchor, with the share of the proposals that each gets.
    private readonly (int Root, double Share)[] choices;
    private readonly int[] firstChoice;
    private readonly double[] noRootShares;
    private readonly double[] rates;

    /// <param name="state">With every peak free.</param>
    public RegrowthGuide(CoreForest forest, ForestState state, Focus? focus)
    {
        nodes = forest.Nodes;
        this.state = state;
        var worthAlone = Arrays.Filled(forest.PeakCount, 1.0);
        firstChoice = new int[forest.PeakCount + 1];
        rates = new double[forest.PeakCount];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            worthAlone[nodes[root].Peak] += PricedWeight(root, null);
            firstChoice[nodes[root].Peak + 1]++;
            for (var node = root; node < nodes[root].End; node++)
            {
                if (nodes[node].IsSatellite || node >= root + Tuning.Sampling.RichPattern)
                    rates[nodes[root].Peak] = Tuning.Sampling.RegrowthRate;
            }
        }

        Arrays.Accumulate(firstChoice);
        choices = new (int, double)[firstChoice[^1]];
        noRootShares = Arrays.Filled(forest.PeakCount, Tuning.Sampling.NoRootShare);
        var next = (int[])firstChoice.Clone();
        var totals = new double[forest.PeakCount];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            var share = Flatten(PricedWeight(root, worthAlone));
            choices[next[nodes[root].Peak]++] = (root, share);
            totals[nodes[root].Peak] += share;
        }

        foreach (ref var choice in choices.AsSpan())
            choice.Share *= (1 - Tuning.Sampling.NoRootShare) / totals[nodes[choice.Root].Peak];

        if (focus is null)
            return;
        var isSlow = Focus.Marks(focus.SlowPeaks, forest.PeakCount);
        foreach (var peak in focus.SlowPeaks)
            Concentrate(peak, focus, isSlow);
    }

    /// <summary>Each anchor's most often proposed root, where that has children, and at least this weight with every peak free.</summary>
    public List<int> BestRoots(double minWeight)
    {
        var bestRoots = new List<int>();
        for (var peak = 0; peak < rates.Length; peak++)
        {
            var best = (Root: -1, Share: 0.0);
            foreach (var choice in ChoicesAt(peak))
                best = choice.Share > best.Share ? choice : best;
            if (best.Root >= 0 && nodes[best.Root].End > best.Root + 1 && state.Sum(best.Root) >= minWeight)
                bestRoots.Add(best.Root);
        }

        return bestRoots;
    }

    /// <param name="period">Sweeps since the peak's last visit.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Attempts(int peak, int period, ref RandomStream random) =>
        rates[peak] == 0 ? 0 : (int)((rates[peak] * Math.Min(period, Tuning.Sampling.MaxSavedSweeps)) + random.NextDouble());

    /// <summary>A root of the anchor other than the old one, where -1 stands for anchoring nothing.</summary>
    public int Propose(int anchor, int oldRoot, ref RandomStream random, out double reverseOdds)
    {
        var oldShare = noRootShares[anchor];
        foreach (var (root, share) in ChoicesAt(anchor))
            oldShare = root == oldRoot ? share : oldShare;
        var rest = random.NextDouble() * (1 - oldShare);
        var newRoot = -1;
        var newShare = noRootShares[anchor];
        foreach (var (root, share) in ChoicesAt(anchor))
        {
            if (root != oldRoot && rest >= 0 && ((rest -= share) < 0 || oldRoot < 0))
            {
                newRoot = root;
                newShare = share;
            }
        }

        reverseOdds = oldShare * (1 - oldShare) / (newShare * (1 - newShare));
        return newRoot;
    }

    /// <summary>
    /// A priced weight ignores the competition for satellites, which is what regrowth is for, so it may only tilt the proposals.
    /// Every root keeps a share above 0.
    /// </summary>
    private static double Flatten(double weight) => Math.Pow(weight, Tuning.Sampling.ProposalPower) + 1e-100;

    private static double FoundWeight(double probability) => probability >= Tuning.Sampling.MinFound ? Math.Sqrt(probability) : 0;

    private Span<(int Root, double Share)> ChoicesAt(int anchor) => choices.AsSpan(firstChoice[anchor]..firstChoice[anchor + 1]);

    /// <summary>
    /// A slow peak gets many attempts if it has several likely readings, and one of them holds another slow peak or a satellite.
    /// </summary>
    private void Concentrate(int peak, Focus focus, bool[] isSlow)
    {
        var noRoot = 1.0;
        var total = 0.0;
        var likeliest = 0.0;
        var isCoupled = false;
        foreach (var (root, _) in ChoicesAt(peak))
        {
            var probability = focus.Probabilities[root];
            noRoot -= probability;
            total = total + FoundWeight(probability);
            likeliest = Math.Max(likeliest, probability);
            for (var child = root + 1; probability >= Tuning.Sampling.MinFound && child < nodes[root].End; child = nodes[child].End)
                isCoupled |= focus.Holds(root, child) && (nodes[child].IsSatellite || isSlow[nodes[child].Peak]);
        }

        if (!isCoupled || Math.Max(likeliest, noRoot) > 1 - Tuning.Sampling.MinFound)
            return;
        total += FoundWeight(noRoot);
        foreach (ref var choice in ChoicesAt(peak))
        {
            choice.Share =
                ((1 - Tuning.Sampling.FoundShare) * choice.Share)
                + (Tuning.Sampling.FoundShare * FoundWeight(focus.Probabilities[choice.Root]) / total);
        }

        noRootShares[peak] =
            ((1 - Tuning.Sampling.FoundShare) * Tuning.Sampling.NoRootShare) + (Tuning.Sampling.FoundShare * FoundWeight(noRoot) / total);
        rates[peak] = Tuning.Sampling.SlowRegrowthRate;
    }

    /// <param name="prices">Null to leave satellites out.</param>
    private double PricedWeight(int root, double[]? prices)
    {
        var product = nodes[root].Weight;
        var child = root + 1;
        while (child < nodes[root].End)
        {
            var slotTotal = 1.0;
            for (var slot = child; child < nodes[root].End && nodes[child].Slot == slot; child = nodes[child].End)
            {
                slotTotal +=
                    !nodes[child].IsSatellite ? state.Sum(child)
                    : prices is null ? 0
                    : state.Sum(child) / prices[nodes[child].Peak];
            }

            product *= slotTotal;
        }

        return product;
    }
}
