using System.Runtime.CompilerServices;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// Says how often to try regrowth at each anchor, and which root to propose. A root's promise is its weight if it could have
/// every satellite for what that envelope is worth alone. Nothing here changes while a chain runs, so the chain stays exact.
/// </summary>
internal sealed class RegrowthGuide
{
    // Attempts per sweep. Each sums over every peak of its block, so it costs many ordinary steps.
    private const double UsualRate = 0.05;
    private const double SlowRate = 0.5;

    // With this many isotopologues, another instance may hold some of them.
    private const int RichPattern = 3;

    private const double NoRootShare = 0.2;

    // Where earlier chains disagreed, this share of the proposals goes to the roots that they found.
    private const double LikelyShare = 0.9;
    private const double MinLikely = 0.01;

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
            worthAlone[nodes[root].Peak] += Promise(root, null);
            firstChoice[nodes[root].Peak + 1]++;
            for (var node = root; node < nodes[root].End; node++)
            {
                if (nodes[node].IsSatellite || node >= root + RichPattern)
                    rates[nodes[root].Peak] = UsualRate;
            }
        }

        Arrays.Accumulate(firstChoice);
        choices = new (int, double)[firstChoice[^1]];
        noRootShares = Arrays.Filled(forest.PeakCount, NoRootShare);
        var next = (int[])firstChoice.Clone();
        var totals = new double[forest.PeakCount];
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            // Promise ignores the competition for satellites, which is what regrowth is for, so it only tilts the proposals.
            var share = Math.Sqrt(Math.Sqrt(Math.Sqrt(Promise(root, worthAlone)))) + 1e-100;
            choices[next[nodes[root].Peak]++] = (root, share);
            totals[nodes[root].Peak] += share;
        }

        foreach (ref var choice in choices.AsSpan())
            choice.Share *= (1 - NoRootShare) / totals[nodes[choice.Root].Peak];

        if (focus is null)
            return;
        var isSlow = Focus.Marks(focus.SlowPeaks, forest.PeakCount);
        foreach (var peak in focus.SlowPeaks)
            Concentrate(peak, focus, isSlow);
    }

    /// <summary>Each anchor's most promising root, where that has children, and at least this weight with every peak free.</summary>
    public List<int> Favourites(double minWeight)
    {
        var favourites = new List<int>();
        for (var peak = 0; peak < rates.Length; peak++)
        {
            var best = (Root: -1, Share: 0.0);
            foreach (var choice in ChoicesAt(peak))
                best = choice.Share > best.Share ? choice : best;
            if (best.Root >= 0 && nodes[best.Root].End > best.Root + 1 && state.Sum(best.Root) >= minWeight)
                favourites.Add(best.Root);
        }

        return favourites;
    }

    /// <param name="period">Sweeps since the peak's last turn.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Attempts(int peak, int period, ref RandomStream random) =>
        rates[peak] == 0 ? 0 : (int)((rates[peak] * Math.Min(period, 4)) + random.NextDouble());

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

    private static double Appeal(double probability) => probability >= MinLikely ? Math.Sqrt(probability) : 0;

    private Span<(int Root, double Share)> ChoicesAt(int anchor) => choices.AsSpan(firstChoice[anchor]..firstChoice[anchor + 1]);

    /// <summary>
    /// A slow peak gets many attempts if it has several likely readings, and one of them holds another slow peak or a satellite.
    /// </summary>
    private void Concentrate(int peak, Focus focus, bool[] isSlow)
    {
        var noRoot = 1.0;
        var total = 0.0;
        var likeliest = 0.0;
        var isKnot = false;
        foreach (var (root, _) in ChoicesAt(peak))
        {
            var probability = focus.Probabilities[root];
            noRoot -= probability;
            total = total + Appeal(probability);
            likeliest = Math.Max(likeliest, probability);
            for (var child = root + 1; probability >= MinLikely && child < nodes[root].End; child = nodes[child].End)
                isKnot |= focus.Holds(root, child) && (nodes[child].IsSatellite || isSlow[nodes[child].Peak]);
        }

        if (!isKnot || Math.Max(likeliest, noRoot) > 1 - MinLikely)
            return;
        total += Appeal(noRoot);
        foreach (ref var choice in ChoicesAt(peak))
            choice.Share = ((1 - LikelyShare) * choice.Share) + (LikelyShare * Appeal(focus.Probabilities[choice.Root]) / total);
        noRootShares[peak] = ((1 - LikelyShare) * NoRootShare) + (LikelyShare * Appeal(noRoot) / total);
        rates[peak] = SlowRate;
    }

    /// <param name="prices">Null to leave satellites out.</param>
    private double Promise(int root, double[]? prices)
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
