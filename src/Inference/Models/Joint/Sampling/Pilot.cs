using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Sampling;

/// <summary>Where a chain stands, and how it is to spend its steps. Nodes are numbered as in the whole forest.</summary>
/// <param name="Holders">The node that holds each peak, or -1.</param>
/// <param name="Probabilities">About those of the roots, which sort the trees into tiers.</param>
/// <param name="Periods">See <see cref="ScanSchedule"/>.</param>
internal sealed record Adaptation(int[] Holders, float[] Probabilities, int[] Periods);

/// <summary>
/// A new chain's first sweeps, which visit every peak and weigh every root. Most peaks are settled and most roots hopeless, and
/// finding those saves most of the later work. From then on nothing adapts, so the chain is exact.
/// </summary>
internal sealed class Pilot
{
    private readonly Node[] nodes;
    private readonly ForestState state;
    private readonly float[] probability;

    // For each peak, how likely its step is to change anything, and to change what two instances compete for.
    private readonly float[] changeRates;
    private readonly float[] contentionRates;

    private Pilot(CoreForest forest)
    {
        nodes = forest.Nodes;
        state = new ForestState(forest);
        probability = new float[forest.Nodes.Length];
        changeRates = new float[forest.PeakCount];
        contentionRates = new float[forest.PeakCount];
    }

    /// <param name="isDispersed">False to start empty, from where the strongest peaks choose first.</param>
    public static Adaptation Run(Forest forest, bool isDispersed, ref RandomStream random)
    {
        var core = new CoreForest(forest);
        var pilot = new Pilot(core);
        var bestRoots = new RegrowthGuide(core, pilot.state, null).BestRoots(Tuning.Sampling.MinJumpOdds);
        var regrowth = new RegrowthMove(core, pilot.state);
        if (isDispersed)
            pilot.Disperse(ref random);
        for (var sweep = 0; sweep < Tuning.Sampling.PilotSweeps; sweep++)
        {
            pilot.Sweep(forest.Collapse.Hosts, takesNotes: sweep >= Tuning.Sampling.PilotBurnIn, ref random);
            if (sweep == 0 || (sweep == 2 && isDispersed))
                pilot.LeaveLocalModes(bestRoots, regrowth, ref random);
        }

        var holders = new int[forest.PeakCount];
        var probabilities = new float[forest.Nodes.Length];
        var periods = new int[forest.PeakCount];
        for (var peak = 0; peak < holders.Length; peak++)
        {
            holders[peak] = core.ToWhole(pilot.state.Holders[peak]);
            periods[peak] = pilot.PeriodOf(peak);
        }
        for (var node = 0; node < pilot.nodes.Length; node++)
            probabilities[core.NodeOfCore[node]] = pilot.probability[node];
        return new Adaptation(holders, probabilities, periods);
    }

    /// <summary>A choice that concerns one instance alone is drawn afresh at every step, so half as many serve it.</summary>
    private int PeriodOf(int peak) =>
        contentionRates[peak] >= Tuning.Sampling.MinChange ? 1
        : changeRates[peak] >= Tuning.Sampling.MinChange ? 2
        : 4;

    /// <summary>Takes nodes at random, whatever their weights, so that chains that fail to mix will disagree.</summary>
    private void Disperse(ref RandomStream random)
    {
        for (var tries = 0; tries < 2 * changeRates.Length && nodes.Length > 0; tries++)
        {
            var top = random.Next(nodes.Length);
            for (var node = top; node < nodes[top].End; node++)
            {
                if (state.Holders[nodes[node].Peak] < 0 && state.CanAttach(node))
                    state.Activate(node);
            }
        }
    }

    /// <summary>
    /// A random start often leaves a rich isotope pattern split among several instances. Such a state has no weight to speak of,
    /// but steps at one peak never leave it.
    /// </summary>
    private void LeaveLocalModes(List<int> bestRoots, RegrowthMove regrowth, ref RandomStream random)
    {
        foreach (var root in bestRoots)
        {
            var peak = nodes[root].Peak;
            if (!state.IsActive(root))
                regrowth.Attempt(peak, state.RootAt(peak), root, 1 / Tuning.Sampling.MinJumpOdds, ref random);
            if (state.RootAt(peak) >= 0 && state.HasParents(peak))
                regrowth.Attempt(peak, state.RootAt(peak), -1, 1 / Tuning.Sampling.MinJumpOdds, ref random);
        }
    }

    private void Sweep(int[] hosts, bool takesNotes, ref RandomStream random)
    {
        for (var peak = 0; peak < changeRates.Length; peak++)
        {
            if (hosts[peak] >= 0)
                continue;
            var before = state.Holders[peak];
            state.Dissolve(peak);
            var total = state.SumAt(peak);
            if (takesNotes)
                Note(peak, before, 1 / total);
            state.Choose(random.NextDouble() * total, ref random);
        }
    }

    /// <summary>Notes the options of a step, and how likely it was to change the peak, which its instances must then follow.</summary>
    private void Note(int peak, int before, double scale)
    {
        var share = 1f / (Tuning.Sampling.PilotSweeps - Tuning.Sampling.PilotBurnIn);
        var change = (float)(1 - ((before < 0 ? 1 : state.Subtotal(before)) * scale));
        var taken = 1 - (float)scale;
        var likeliestLink = 0f;
        foreach (var option in state.Options)
        {
            var chance = (float)(state.Subtotal(option) * scale);
            probability[option] += share * chance;
            var root = option;
            while (nodes[root].Parent >= 0)
                root = nodes[root].Parent;
            if (root == option)
                continue;
            changeRates[nodes[root].Peak] += share * Math.Min(chance, 1 - chance);
            contentionRates[nodes[root].Peak] += share * Math.Min(chance, taken - chance);
            likeliestLink = Math.Max(likeliestLink, chance);
        }

        // Whether a peak joins its one parent or stays free is drawn again with that parent, and needs no step of its own.
        changeRates[peak] += share * Math.Min(change, taken - likeliestLink);
        contentionRates[peak] += share * Math.Min(change, Math.Min(likeliestLink, taken - likeliestLink));
    }
}
