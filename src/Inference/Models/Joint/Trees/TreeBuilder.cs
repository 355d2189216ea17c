using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Turns a window's peaks into flat hypothesis trees, which are the whole of the joint model for given parameters.</summary>
internal sealed class TreeBuilder
{
    private const int AnchorsPerStep = 128;

    private readonly HypothesisFinder finder;
    private readonly List<Hypothesis> hypotheses = [];
    private readonly List<Explanation> nodes = [];
    private readonly List<(int Peak, double Weight)> options = [];
    private readonly double[] bestWeight;
    private readonly bool keepsFactors;

    // What every weight of the present anchor is raised to.
    private double power;

    private TreeBuilder(HypothesisFinder finder, int peakCount, bool keepsFactors)
    {
        this.finder = finder;
        bestWeight = new double[peakCount];
        this.keepsFactors = keepsFactors;
    }

    /// <summary>The trees anchored on the window's own peaks, numbering peaks as the whole run does.</summary>
    public static WindowTrees BuildOwned(TimeWindow window, JointDatabase database, LearnedModel model, Screening? screening = null)
    {
        var likelihood = new Likelihood(window, model.Parameters);
        var derived = DerivedPeaks.Find(likelihood, database, model);
        var finder = new HypothesisFinder(database, model, likelihood, derived, screening ?? Screening.ForResults);
        var trees = WindowTrees.Of(Build(finder, window, isLearning: false), window.Peaks.RtSeconds);
        trees.Renumber(window.PeakIds);
        return trees;
    }

    /// <summary>Numbers peaks as the window does. Learning takes the anchors of the margin too, and needs no factors.</summary>
    public static Explanation[] Build(HypothesisFinder finder, TimeWindow window, bool isLearning)
    {
        // In this order a large database is read from end to end, and not at random.
        var steps = Arrays.SortOrder(window.Peaks.Mz).Where(anchor => isLearning || window.IsOwned[anchor]).Chunk(AnchorsPerStep).ToArray();
        var treesOf = Arrays.Filled(window.Peaks.Count, ArraySegment<Explanation>.Empty);
        Cores.For(steps.Length, isBorrowed =>
        {
            var builder = new TreeBuilder(isBorrowed ? finder.Fork() : finder, window.Peaks.Count, keepsFactors: !isLearning);
            return step => builder.Fill(treesOf, steps[step]);
        });
        return Arrays.Join(treesOf);
    }

    private void Fill(ArraySegment<Explanation>[] treesOf, int[] anchors)
    {
        nodes.Clear();
        var starts = new int[anchors.Length + 1];
        foreach (var (i, anchor) in anchors.Index())
        {
            finder.Find(anchor, hypotheses);
            AddAll();
            starts[i + 1] = nodes.Count;
        }

        Explanation[] all = [.. nodes];
        foreach (var (i, anchor) in anchors.Index())
            treesOf[anchor] = new ArraySegment<Explanation>(all, starts[i], starts[i + 1] - starts[i]);
    }

    private void AddAll()
    {
        var heaviest = 0.0;
        foreach (var hypothesis in hypotheses)
            heaviest = Math.Max(heaviest, hypothesis.LogFillings() + Math.Max(0, Math.Log(hypothesis.Anchor.Weight)));

        // Only a compound with some fifty well-fitting peaks is tempered. Tempering all its rivals alike keeps their order.
        power = heaviest <= Tuning.Pruning.MaxLogWeight ? 1 : Tuning.Pruning.MaxLogWeight / heaviest;
        foreach (var hypothesis in hypotheses)
            Add(hypothesis);
    }

    private double Temper(double weight) => power == 1 ? weight : Math.Pow(weight, power);

    private LogFactors Keep(in Factors factors) => keepsFactors ? LogFactors.Of(factors, power) : default;

    /// <summary>A peak that fits several places in one tree is offered only the best, so that sums over fillings factorise.</summary>
    private void Add(Hypothesis hypothesis)
    {
        hypothesis.ListOptions(options);
        foreach (var (peak, weight) in options)
            bestWeight[peak] = Math.Max(bestWeight[peak], weight);
        bestWeight[hypothesis.Anchor.Peak] = 0;

        var root = nodes.Count;
        AddEnvelope(hypothesis, hypothesis.Anchor, Role.Anchor, root, root);
        var slotStart = -1;
        foreach (var (satellite, _) in hypothesis.Satellites)
        {
            if (!Take(satellite.Peak, satellite.Weight))
                continue;
            if (slotStart < 0 || nodes[slotStart].Ion != satellite.Ion)
                slotStart = nodes.Count;
            AddEnvelope(hypothesis, satellite, Role.Satellite, root, slotStart);
        }

        nodes[root] = nodes[root] with { Size = nodes.Count - root };
        foreach (var (peak, _) in options)
            bestWeight[peak] = 0;
    }

    private void AddEnvelope(Hypothesis hypothesis, in Envelope envelope, Role role, int parent, int slotStart)
    {
        var main = nodes.Count;
        nodes.Add(
            new Explanation(
                envelope.Peak,
                hypothesis.Formula,
                envelope.Ion,
                envelope.Label,
                envelope.TheoreticalMz,
                role,
                main - parent,
                main - slotStart,
                1,
                Temper(envelope.Weight),
                Keep(envelope.Factors),
                Origin: hypothesis.Origin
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
                    hypothesis.Formula,
                    envelope.Ion,
                    option.Label,
                    envelope.TheoreticalMz + option.MzShift,
                    Role.Isotopologue,
                    nodes.Count - main,
                    nodes.Count - slotStart,
                    1,
                    Temper(option.Weight),
                    Keep(option.Factors),
                    option.IsRare,
                    hypothesis.Origin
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
