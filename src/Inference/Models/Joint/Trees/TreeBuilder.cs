using System.Runtime.InteropServices;
using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Turns a window's peaks into flat hypothesis trees, which are the whole of the joint model for given parameters.</summary>
internal sealed class TreeBuilder
{
    // Keeps the sum over an anchor's trees, and its products with prices, within the range of a double.
    private const double MaxLogWeight = 600;

    private readonly List<Explanation> nodes = [];
    private readonly List<(int Peak, double Weight)> options = [];
    private readonly double[] bestWeight;

    private TreeBuilder(int peakCount) => bestWeight = new double[peakCount];

    /// <summary>The trees anchored on the window's own peaks, numbering peaks as the whole run does.</summary>
    public static Explanation[] BuildOwned(TimeWindow window, JointDatabase database, LearnedModel model, Screening? screening = null)
    {
        var trees = Build(new Likelihood(window, model.Parameters), database, model, withMargin: false, screening ?? Screening.ForResults);
        foreach (ref var node in trees.AsSpan())
            node = node with { Peak = window.PeakIds[node.Peak] };
        return trees;
    }

    /// <summary>Numbers peaks as the window does.</summary>
    public static Explanation[] Build(
        Likelihood likelihood,
        JointDatabase database,
        LearnedModel model,
        bool withMargin,
        Screening screening
    )
    {
        var window = likelihood.Window;
        var finder = new HypothesisFinder(database, model, likelihood, screening);
        var builder = new TreeBuilder(window.Peaks.Count);
        var hypotheses = new List<Hypothesis>();
        for (var anchor = 0; anchor < window.Peaks.Count; anchor++)
        {
            if (!withMargin && !window.IsOwned[anchor])
                continue;
            finder.Find(anchor, hypotheses);
            builder.AddAll(hypotheses);
        }

        return [.. builder.nodes];
    }

    private void AddAll(List<Hypothesis> hypotheses)
    {
        var first = nodes.Count;
        var heaviest = 0.0;
        foreach (var hypothesis in hypotheses)
        {
            Add(hypothesis);
            heaviest = Math.Max(heaviest, hypothesis.LogFillings() + Math.Max(0, Math.Log(hypothesis.Anchor.Weight)));
        }

        // Only a compound with some fifty well-fitting peaks gets here. Tempering all its rivals alike keeps their order.
        if (heaviest <= MaxLogWeight)
            return;
        foreach (ref var node in CollectionsMarshal.AsSpan(nodes)[first..])
            node = node with { Weight = Math.Pow(node.Weight, MaxLogWeight / heaviest) };
    }

    /// <summary>A peak that fits several places in one tree is offered only the best, so that sums over fillings factorise.</summary>
    private void Add(Hypothesis hypothesis)
    {
        hypothesis.ListOptions(options);
        foreach (var (peak, weight) in options)
            bestWeight[peak] = Math.Max(bestWeight[peak], weight);
        bestWeight[hypothesis.Anchor.Peak] = 0;

        var root = nodes.Count;
        AddEnvelope(hypothesis.Formula, hypothesis.Anchor, Role.Anchor, root, root);
        var slotStart = -1;
        foreach (var (satellite, _) in hypothesis.Satellites)
        {
            if (!Take(satellite.Peak, satellite.Weight))
                continue;
            if (slotStart < 0 || nodes[slotStart].Ion != satellite.Ion)
                slotStart = nodes.Count;
            AddEnvelope(hypothesis.Formula, satellite, Role.Satellite, root, slotStart);
        }

        nodes[root] = nodes[root] with { Size = nodes.Count - root };
        foreach (var (peak, _) in options)
            bestWeight[peak] = 0;
    }

    private void AddEnvelope(int formula, in Envelope envelope, Role role, int parent, int slotStart)
    {
        var main = nodes.Count;
        nodes.Add(
            new Explanation(
                envelope.Peak,
                formula,
                envelope.Ion,
                envelope.Label,
                envelope.TheoreticalMz,
                role,
                main - parent,
                main - slotStart,
                1,
                envelope.Weight
            )
        );
        var slot = -1;
        foreach (var option in envelope.Isotopes)
        {
            if (!Take(option.Peak, option.Weight))
                continue;
            if (option.Slot != slot)
            {
                slot = option.Slot;
                slotStart = nodes.Count;
            }
            nodes.Add(
                new Explanation(
                    option.Peak,
                    formula,
                    envelope.Ion,
                    option.Label,
                    envelope.TheoreticalMz + option.MzShift,
                    Role.Isotopologue,
                    nodes.Count - main,
                    nodes.Count - slotStart,
                    1,
                    option.Weight,
                    option.IsRare
                )
            );
        }

        nodes[main] = nodes[main] with { Size = nodes.Count - main };
    }

    private bool Take(int peak, double weight)
    {
        if (bestWeight[peak] != weight)
            return false;
        bestWeight[peak] = 0;
        return true;
    }
}
