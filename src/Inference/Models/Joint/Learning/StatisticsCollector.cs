using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>The expectation step of learning: samples one window briefly and sums up what its own peaks show.</summary>
internal sealed class StatisticsCollector
{
    private readonly TimeWindow window;
    private readonly FormulaTable formulas;
    private readonly JointParameters parameters;
    private readonly Likelihood likelihood;
    private readonly IsotopeSlots slots;
    private readonly double[] explained;
    private readonly List<AnchorPosterior> anchors = [];
    private readonly List<IsotopeLink> isotopeLinks = [];
    private readonly List<SatelliteLink> satelliteLinks = [];
    private readonly double[] unknownCounts;
    private readonly double[] unknownAnchors;
    private readonly double[] derivedCounts;
    private readonly Tally[] detections;
    private readonly Tally knownIons;
    private readonly Tally unknownIons;

    private StatisticsCollector(TimeWindow window, FormulaTable formulas, JointParameters parameters)
    {
        this.window = window;
        this.formulas = formulas;
        this.parameters = parameters;
        likelihood = new Likelihood(window, parameters);
        slots = new IsotopeSlots(window.Instrument);
        explained = new double[window.Peaks.Count];
        unknownAnchors = new double[window.Peaks.Count];
        derivedCounts = new double[parameters.Derived.Rates.Length];
        unknownCounts = new double[parameters.Intensity.Count];
        detections = Array.ConvertAll(parameters.Isotopes, _ => Tally.Zero(parameters.Intensity.Count));
        knownIons = Tally.Zero(window.Ions.Length);
        unknownIons = Tally.Zero(window.Ions.Length);
    }

    public static Statistics Collect(
        TimeWindow window,
        JointDatabase database,
        LearnedModel model,
        long seed,
        int round,
        CancellationToken cancellation
    )
    {
        var collector = new StatisticsCollector(window, database.Formulas, model.Parameters);
        var derived = DerivedPeaks.Find(collector.likelihood, database, model);
        var trees = TreeBuilder.Build(
            new HypothesisFinder(database, model, collector.likelihood, derived, Screening.ForLearning),
            window,
            isLearning: true
        );

        var spectra = window.Spectra is null ? null : new SpectrumCounter(window, derived.Spectra, model.Parameters.ParentSpectra);
        var chains = round == Tuning.Learning.Rounds - 1 && model.FormulaOdds.Length > 0 ? Tuning.Learning.NeighbourChains : 1;
        foreach (var component in Component.Split(trees, window.Peaks.RtSeconds))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Array.Exists(component.Peaks, peak => window.IsOwned[peak]))
                continue;
            var forest = component.ToForest(window.PeakIds[component.Peaks[0]]);
            var marginals = Solve(forest, chains, seed, round);
            collector.Add(component, forest, marginals);
            for (var i = 0; spectra is not null && i < component.Nodes.Length; i++)
                spectra.Add(component.Nodes[i], marginals.Probability[i]);
        }

        return collector.Finish(derived) with
        {
            Spectra = spectra?.Finish(derived.Sightings),
        };
    }

    private static Marginals Solve(Forest forest, int chains, long seed, int round)
    {
        if (Enumeration.IsAffordable(forest, Tuning.Learning.MaxEnumeratedStates))
            return Enumeration.Solve(forest);
        var marginals = Marginals.Zero(forest.Nodes.Length);
        foreach (var found in Cores.Map(chains, chain => Sample(forest, new RandomStream(seed, forest.Key, -1 - chain, round))))
            marginals.Add(found);
        marginals.Scale(1.0 / chains);
        return marginals;
    }

    private static Marginals Sample(Forest forest, RandomStream random)
    {
        var sampler = GibbsSampler.Start(forest, isDispersed: false, random);

        // In a large component the noise of a short chain averages out. A small study rests on a few small ones, so those get longer.
        var sweeps =
            Math.Clamp(Tuning.Learning.NodeSweeps / forest.Nodes.Length, Tuning.Learning.MinSweeps, Tuning.Learning.MaxSweeps) / 16 * 16;
        for (var sweep = Math.Min(0, Tuning.Sampling.PilotSweeps - (sweeps / 4)); sweep < sweeps; sweep++)
            sampler.Sweep(counts: sweep >= 0);
        return sampler.Estimate();
    }

    private void Add(Component component, Forest forest, Marginals marginals)
    {
        component.ForEachAnchor(forest, marginals, (_, anchor) =>
        {
            if (window.IsOwned[anchor.Peak] && anchor.Probability >= Tuning.Learning.MinAnchor)
                anchors.Add(anchor with { Peak = window.PeakIds[anchor.Peak] });
        });

        var nodes = component.Nodes;
        var probability = marginals.Probability;
        for (var i = 0; i < nodes.Length; i++)
        {
            explained[nodes[i].Peak] += probability[i];
            if (nodes[i].Role == Role.Isotopologue || !window.IsOwned[nodes[i - nodes[i].ToParent].Peak])
                continue;
            if (nodes[i].Origin.Role != FeatureRole.None)
            {
                derivedCounts[nodes[i].Origin.Rate] += probability[i];
                continue;
            }

            if (nodes[i].Role == Role.Anchor)
                AddAnchor(nodes[i], probability[i]);
            else
                AddSatellite(nodes[i], nodes[i - nodes[i].ToParent], probability[i]);
            if (probability[i] >= Tuning.Learning.MinIsotopeTrial)
                AddEnvelope(nodes, probability, i);
        }
    }

    private void AddAnchor(in Explanation anchor, double probability)
    {
        if (anchor.Formula < 0)
        {
            likelihood.Intensity(anchor.Peak).Add(unknownCounts, probability);
            unknownAnchors[anchor.Peak] += probability;
        }

        if (probability < Tuning.Learning.MinIonTrial)
            return;
        var trials = (anchor.Formula < 0 ? unknownIons : knownIons).Trials;
        var formula = anchor.Formula < 0 ? null : formulas[anchor.Formula];
        for (var ion = 0; ion < trials.Length; ion++)
        {
            // A lone unknown is each ion in its usual share.
            var isOther =
                anchor.Ion < 0 ? 1 - likelihood.AnchorShare(ion)
                : ion == anchor.Ion ? 0
                : 1;
            if (formula is null || window.Ions[ion].Adduct.CanForm(formula))
                trials[ion] += probability * isOther * likelihood.Visibility(anchor.Peak, ion);
        }
    }

    private void AddSatellite(in Explanation satellite, in Explanation anchor, double probability)
    {
        (anchor.Formula < 0 ? unknownIons : knownIons).Hits[satellite.Ion] += probability;
        if (probability < Tuning.Learning.MinLink)
            return;
        satelliteLinks.Add(
            new SatelliteLink(
                LinkOf(satellite.Peak, anchor.Peak, probability),
                anchor.Formula >= 0,
                (float)likelihood.ErrorPpm(satellite.Peak, satellite.TheoreticalMz),
                (float)likelihood.ErrorPpm(anchor.Peak, anchor.TheoreticalMz)
            )
        );
    }

    private void AddEnvelope(Explanation[] nodes, double[] probability, int envelope)
    {
        ref readonly var main = ref nodes[envelope];
        var isKnown = main.Formula >= 0;
        if (
            !isKnown
            && (main.Size == 1 || main.Isotopologue != IsotopeLabel.Monoisotopic || probability[envelope] < Tuning.Learning.MinLink)
        )
        {
            return;
        }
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
                if (probability[i] >= Tuning.Learning.MinLink)
                    AddIsotopologue(nodes[i].Peak, main.Peak, slot, isKnown, probability[i]);
            }
        }
    }

    private void AddIsotopologue(int peak, int main, in IsotopeSlot slot, bool isKnown, double probability) =>
        isotopeLinks.Add(
            new IsotopeLink(
                LinkOf(peak, main, probability),
                slot.Class,
                (float)(window.Peaks.LogIntensity[main] + slot.LogRatio),
                (float)likelihood.ErrorPpm(peak, likelihood.CalibratedMz[main] + slot.MzShift),
                isKnown ? (float)(likelihood.Comparer.Profiles.LogRatio(peak, main) - slot.LogRatio) : float.NaN
            )
        );

    private Link LinkOf(int peak, int parent, double probability) =>
        new(
            window.PeakIds[peak],
            window.PeakIds[parent],
            (float)probability,
            (float)window.Peaks.LogIntensity[peak],
            (float)likelihood.SecondsApart(peak, parent),
            likelihood.Comparer.Compare(peak, parent)
        );

    private Statistics Finish(DerivedPeaks derived)
    {
        var backgroundCounts = new double[parameters.Intensity.Count];
        for (var peak = 0; peak < explained.Length; peak++)
        {
            if (window.IsOwned[peak])
                likelihood.Intensity(peak).Add(backgroundCounts, Math.Max(0, 1 - explained[peak]));
        }

        return new Statistics(
            [.. anchors],
            parameters.Intensity.Histogram(window.Peaks.LogIntensity.Where((_, peak) => window.IsOwned[peak])),
            backgroundCounts,
            unknownCounts,
            detections,
            knownIons,
            unknownIons,
            likelihood.Relatives.Differences,
            [.. isotopeLinks],
            [.. satelliteLinks],
            new Tally(derivedCounts, derived.Trials),
            [
                .. anchors
                    .Select(anchor => new ParentIon(anchor.Peak, anchor.Formula, anchor.Ion, (float)anchor.Probability))
                    .Concat(unknownAnchors.Select((probability, peak) => new ParentIon(window.PeakIds[peak], -1, -1, (float)probability)))
                    .Where(parent => parent.Probability >= Tuning.Derived.MinParent),
            ]
        );
    }
}
