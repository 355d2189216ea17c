using Ionweave.Chemistry;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>The expectation step of learning: samples one window briefly and sums up what its own peaks show.</summary>
internal sealed class EvidenceCollector
{
    // In a large component the noise of a short chain averages out. A small study rests on a few small ones, so those get longer.
    private const int MinSweeps = 16;
    private const int MaxSweeps = 192;
    private const int NodeSweeps = 50_000;
    private const int NeighbourChains = 4;
    private const double MaxEnumeratedStates = 5000;
    private const double MinSighting = 1e-3;
    private const double MinTrial = 0.02;
    private const double MinLink = 0.1;

    private readonly TimeWindow window;
    private readonly Formula[] formulas;
    private readonly JointParameters parameters;
    private readonly Likelihood likelihood;
    private readonly IsotopeSlots slots;
    private readonly double[] explained;
    private readonly List<Sighting> sightings = [];
    private readonly List<IsotopeLink> isotopeLinks = [];
    private readonly List<AdductLink> adductLinks = [];
    private readonly double[] unknownCounts;
    private readonly Tally[] detections;
    private readonly Tally knownIons;
    private readonly Tally unknownIons;

    private EvidenceCollector(TimeWindow window, Formula[] formulas, JointParameters parameters)
    {
        this.window = window;
        this.formulas = formulas;
        this.parameters = parameters;
        likelihood = new Likelihood(window, parameters);
        slots = new IsotopeSlots(window.Instrument);
        explained = new double[window.Peaks.Count];
        unknownCounts = new double[parameters.Intensity.Count];
        detections = Array.ConvertAll(parameters.Isotopes, _ => Tally.Zero(parameters.Intensity.Count));
        knownIons = Tally.Zero(window.Ions.Length);
        unknownIons = Tally.Zero(window.Ions.Length);
    }

    public static WindowStatistics Collect(
        TimeWindow window,
        JointDatabase database,
        LearnedModel model,
        long seed,
        int round,
        CancellationToken cancellation
    )
    {
        var collector = new EvidenceCollector(window, database.Formulas, model.Parameters);
        var trees = TreeBuilder.Build(collector.likelihood, database, model, withMargin: true, Screening.ForLearning);

        // Parameters average the noise of one chain away, but a formula's few neighbours do not, and the last round's are final.
        var chains = round == LearningRounds.Count - 1 && model.FormulaOdds.Length > 0 ? NeighbourChains : 1;
        foreach (var component in Component.Split(trees, window.Peaks.Count))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Array.Exists(component.Peaks, peak => window.IsOwned[peak]))
                continue;
            var forest = component.ToForest(window.PeakIds[component.Peaks[0]]);
            collector.Add(component, forest, Solve(forest, chains, seed, round));
        }

        return collector.Finish();
    }

    private static Marginals Solve(Forest forest, int chains, long seed, int round)
    {
        if (Enumeration.IsAffordable(forest, MaxEnumeratedStates))
            return Enumeration.Solve(forest);
        var marginals = Marginals.Zero(forest.Nodes.Length);
        for (var chain = 0; chain < chains; chain++)
            marginals.Add(Sample(forest, new RandomStream(seed, forest.Key, -1 - chain, round)));
        marginals.Scale(1.0 / chains);
        return marginals;
    }

    private static Marginals Sample(Forest forest, RandomStream random)
    {
        var sampler = GibbsSampler.Start(forest, isDispersed: false, random);
        var sweeps = Math.Clamp(NodeSweeps / forest.Nodes.Length, MinSweeps, MaxSweeps) / 16 * 16;
        for (var sweep = Math.Min(0, Pilot.Sweeps - (sweeps / 4)); sweep < sweeps; sweep++)
            sampler.Sweep(counts: sweep >= 0);
        return sampler.Estimate();
    }

    private void Add(Component component, Forest forest, Marginals marginals)
    {
        Sighting.ForEach(component, forest, marginals, (_, sighting) =>
        {
            if (window.IsOwned[sighting.Peak] && sighting.Probability >= MinSighting)
                sightings.Add(sighting with { Peak = window.PeakIds[sighting.Peak] });
        });

        var nodes = component.Nodes;
        var probability = marginals.Probability;
        for (var i = 0; i < nodes.Length; i++)
        {
            explained[nodes[i].Peak] += probability[i];
            if (nodes[i].Role == Role.Isotopologue || !window.IsOwned[nodes[i - nodes[i].ToParent].Peak])
                continue;
            if (nodes[i].Role == Role.Anchor)
                AddAnchor(nodes[i], probability[i]);
            else
                AddSatellite(nodes[i], nodes[i - nodes[i].ToParent], probability[i]);
            if (probability[i] >= MinTrial)
                AddEnvelope(nodes, probability, i);
        }
    }

    private void AddAnchor(in Explanation anchor, double probability)
    {
        if (anchor.Formula < 0)
            likelihood.Intensity(anchor.Peak).Add(unknownCounts, probability);
        if (probability < 1e-4)
            return;
        var trials = (anchor.Formula < 0 ? unknownIons : knownIons).Trials;
        for (var ion = 0; ion < trials.Length; ion++)
        {
            // A lone unknown is each ion in its usual share.
            var isOther =
                anchor.Ion < 0 ? 1 - parameters.AnchorShares[ion]
                : ion == anchor.Ion ? 0
                : 1;
            if (anchor.Formula < 0 || window.Ions[ion].Adduct.CanForm(formulas[anchor.Formula]))
                trials[ion] += probability * isOther * likelihood.Visibility(anchor.Peak, ion);
        }
    }

    private void AddSatellite(in Explanation satellite, in Explanation anchor, double probability)
    {
        (anchor.Formula < 0 ? unknownIons : knownIons).Hits[satellite.Ion] += probability;
        if (probability < MinLink)
            return;
        adductLinks.Add(
            new AdductLink(
                anchor.Formula >= 0,
                (float)probability,
                (float)window.Peaks.LogIntensity[satellite.Peak],
                (float)likelihood.ErrorPpm(satellite.Peak, satellite.TheoreticalMz),
                (float)likelihood.ErrorPpm(anchor.Peak, anchor.TheoreticalMz),
                (float)likelihood.SecondsApart(satellite.Peak, anchor.Peak),
                likelihood.Comparer.Compare(satellite.Peak, anchor.Peak)
            )
        );
    }

    private void AddEnvelope(Explanation[] nodes, double[] probability, int envelope)
    {
        ref readonly var main = ref nodes[envelope];
        var isKnown = main.Formula >= 0;
        if (!isKnown && (main.Size == 1 || probability[envelope] < MinLink))
            return;
        var adduct = window.Ions[main.Ion < 0 ? likelihood.PrincipalIon : main.Ion].Adduct;
        var minAbundance = likelihood.MinVisibleAbundance(main.Peak);
        var expected = isKnown
            ? slots.OfFormula(formulas[main.Formula], adduct, minAbundance, out _)
            : slots.OfUnknown(likelihood.CalibratedMz[main.Peak], adduct, minAbundance);
        foreach (var slot in expected)
        {
            var level = likelihood.ExpectedIntensity(main.Peak, slot);
            if (isKnown)
                level.Add(detections[(int)slot.Class].Trials, probability[envelope]);
            for (var i = envelope + 1; i < envelope + main.Size && nodes[i].Role == Role.Isotopologue; i++)
            {
                if (nodes[i].Isotopologue != slot.Label)
                    continue;
                if (isKnown)
                    level.Add(detections[(int)slot.Class].Hits, probability[i]);
                if (probability[i] >= MinLink)
                    AddIsotopologue(nodes[i].Peak, main.Peak, slot, isKnown, probability[i]);
            }
        }
    }

    private void AddIsotopologue(int peak, int main, in IsotopeSlot slot, bool isKnown, double probability) =>
        isotopeLinks.Add(
            new IsotopeLink(
                slot.Class,
                (float)probability,
                (float)window.Peaks.LogIntensity[peak],
                (float)(window.Peaks.LogIntensity[main] + slot.LogRatio),
                (float)likelihood.ErrorPpm(peak, likelihood.CalibratedMz[main] + slot.MzShift),
                isKnown ? (float)(likelihood.Comparer.Profiles.LogRatio(peak, main) - slot.LogRatio) : float.NaN,
                (float)likelihood.SecondsApart(peak, main),
                likelihood.Comparer.Compare(peak, main)
            )
        );

    private WindowStatistics Finish()
    {
        var backgroundCounts = new double[parameters.Intensity.Count];
        for (var peak = 0; peak < explained.Length; peak++)
        {
            if (window.IsOwned[peak])
                likelihood.Intensity(peak).Add(backgroundCounts, Math.Max(0, 1 - explained[peak]));
        }

        return new WindowStatistics(
            [.. sightings],
            backgroundCounts,
            unknownCounts,
            detections,
            knownIons,
            unknownIons,
            likelihood.Relatives.Differences,
            [.. isotopeLinks],
            [.. adductLinks]
        );
    }
}
