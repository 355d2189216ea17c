using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>
/// What an extension works on. In a forest of thousands of peaks a few coupled groups are slow, and running all of it
/// longer would spend nearly every step on what is settled already.
/// </summary>
/// <param name="SlowPeaks">Those with an indicator that has not converged. Only their results are replaced.</param>
/// <param name="NearPeaks">Those, and the likely peaks of every instance that competes for them.</param>
/// <param name="FarPeaks">Likewise, one step farther.</param>
/// <param name="Probabilities">Of each node so far. The chains disagree among the likely roots, so regrowth proposes those.</param>
/// <param name="IsWhole">Whether the log weight of the whole forest has yet to converge.</param>
internal sealed record Focus(int[] SlowPeaks, int[] NearPeaks, int[] FarPeaks, float[] Probabilities, bool IsWhole)
{
    public static Focus On(Forest forest, ForestPosterior posterior)
    {
        var probability = posterior.Marginals.Probability;
        var isSlow = new bool[forest.PeakCount];
        foreach (var node in forest.Nodes)
        {
            isSlow[node.Peak] |=
                !posterior.Indicators[node.Indicator].IsConverged
                || (node.Presence >= 0 && !posterior.Indicators[node.Presence].IsConverged);
        }

        // When only the log weight is off, no peak stands out.
        if (!isSlow.Contains(true))
            Array.Fill(isSlow, true);
        var isNear = Around(isSlow, forest.Nodes, probability);
        return new Focus(
            Marked(isSlow),
            Marked(isNear),
            Marked(Around(isNear, forest.Nodes, probability)),
            Array.ConvertAll(probability, value => (float)value),
            posterior.LogWeightRHat > Precision.MaxRHat
        );

        static int[] Marked(bool[] marks) => [.. Enumerable.Range(0, marks.Length).Where(peak => marks[peak])];
    }

    /// <summary>True for a child that its root holds at least now and then.</summary>
    public bool Holds(int root, int child) => Probabilities[child] >= Tuning.Sampling.MinHeldShare * Probabilities[root];

    /// <param name="among">The peaks that may be marked; null for all.</param>
    public static bool[] Marks(int[] peaks, int peakCount, bool[]? among = null)
    {
        var marks = new bool[peakCount];
        foreach (var peak in peaks)
            marks[peak] = among?[peak] ?? true;
        return marks;
    }

    /// <summary>The nodes on the slow peaks, ascending.</summary>
    public int[] SlowNodes(Forest forest)
    {
        var isSlow = Marks(SlowPeaks, forest.PeakCount);
        var slow = new List<int>();
        for (var node = 0; node < forest.Nodes.Length; node++)
        {
            if (isSlow[forest.Nodes[node].Peak])
                slow.Add(node);
        }

        return [.. slow];
    }

    /// <summary>Puts the extension's results for the slow peaks into the arrays of the earlier ones, which it uses up.</summary>
    /// <param name="extension">With the marginals of <see cref="SlowNodes"/> alone.</param>
    public ForestPosterior Update(Forest forest, ForestPosterior earlier, ForestPosterior extension)
    {
        var (marginals, indicators, _, _) = earlier;
        foreach (var (place, i) in SlowNodes(forest).Index())
        {
            var node = forest.Nodes[i];
            marginals.Probability[i] = extension.Marginals.Probability[place];
            marginals.Leading[i] = extension.Marginals.Leading[place];
            indicators[node.Indicator] = extension.Indicators[node.Indicator];
            if (node.Presence >= 0)
                indicators[node.Presence] = extension.Indicators[node.Presence];
        }

        return new ForestPosterior(marginals, indicators, extension.LogWeightRHat, extension.Sweeps);
    }

    private static bool[] Around(bool[] marks, Node[] nodes, double[] probability)
    {
        var around = (bool[])marks.Clone();
        for (var root = 0; root < nodes.Length; root = nodes[root].End)
        {
            var competes = false;
            for (var node = root; node < nodes[root].End; node++)
                competes |= marks[nodes[node].Peak] && probability[node] >= Tuning.Sampling.MinCompetitor;
            for (var node = root; competes && node < nodes[root].End; node++)
                around[nodes[node].Peak] |= node == root || probability[node] >= Tuning.Sampling.MinCompetitor;
        }

        return around;
    }
}
