using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>
/// Splits an instance's odds against background and an unknown compound by kind of evidence. Both readings of the anchor
/// are weighed again as each kind is let in, so what they share, such as a plain 13C peak, counts for neither.
/// </summary>
internal sealed class EvidenceBreakdown(Study study, LearnedModel model)
{
    private readonly JointParameters parameters = model.Parameters;
    private readonly InstancePrior prior = new(model, study.Instrument);
    private readonly Detection detection = new(model.Parameters, study.Ions);
    private readonly PeakComparer comparer = new(study.Peaks, study.PeakShapes, study.Instrument);
    private readonly IsotopeSlots slots = new(study.Instrument);
    private readonly Dictionary<SolvedPiece, Rivalry> rivalries = new(ReferenceEqualityComparer.Instance);

    /// <summary>The kinds in the order that they are let in.</summary>
    private enum Upto
    {
        Isotopes,
        Adducts,
        Samples,
        PeakShape,
    }

    public InstanceEvidence Of(SolvedPiece piece, int root)
    {
        var nodes = piece.Piece.Component.Nodes;
        var anchor = nodes[root].Peak;
        var formula = nodes[root].Formula;
        var ion = nodes[root].Ion;
        var logIntensity = study.Peaks.LogIntensity[anchor];
        var formulaClass = study.FormulaClasses[formula];
        var level = parameters.Intensity.Locate(logIntensity);
        if (!rivalries.TryGetValue(piece, out var rivalry))
        {
            rivalry = new Rivalry(piece);
            rivalries[piece] = rivalry;
        }

        var minAbundance = detection.MinVisibleAbundance(logIntensity);
        var own = new Reading(
            AllMissing(slots.OfFormula(study.Candidates[formula].Formula, study.Ions[ion].Adduct, minAbundance, out _)),
            detection.AllSatellitesMissing(level, ion, study.Candidates[formula].Formula)
        );
        var unknown = new Reading(
            AllMissing(slots.OfUnknown(study.Peaks.Mz[anchor], study.Ions[detection.PrincipalIon].Adduct, minAbundance)),
            detection.AllSatellitesMissing(level, detection.PrincipalIon, null)
        );

        // Element 0 is the anchor alone, and each further one lets in another kind.
        Span<double> mine = stackalloc double[5];
        Span<double> rivals = stackalloc double[5];
        Add(piece, rivalry, root, own, mine);
        var (first, end) = rivalry.TreesAt(piece.Piece.Forest.Nodes[root].Peak);
        for (var other = first; other < end; other += nodes[other].Size)
        {
            if (nodes[other].Formula < 0)
                Add(piece, rivalry, other, unknown, rivals);
        }

        for (var step = 0; step < mine.Length; step++)
            mine[step] = Math.Log10(mine[step] / (1 + rivals[step]));
        var seenStronger = prior.SeenStronger(formula, anchor, study.Peaks.RtSeconds[anchor]);
        var priorWeight = Math.Log10(prior.Weight(formulaClass, formula, level, seenStronger));
        var neighbours =
            model.FormulaOdds.Length > 0 ? (1 - seenStronger) * Math.Log10(model.FormulaOdds[formula] / study.PriorOf(formula)) : 0;
        var time = Math.Log10(parameters.Presence.TimeFactor(Isomers.TimeRatio(study, formula, anchor)));
        return new InstanceEvidence(
            priorWeight - neighbours,
            mine[0] - priorWeight - time,
            mine[1] - mine[0],
            mine[2] - mine[1],
            mine[3] - mine[2],
            mine[4] - mine[3],
            neighbours,
            time
        );

        double AllMissing(List<IsotopeSlot> expected)
        {
            var product = 1.0;
            foreach (var slot in expected)
                product *= detection.IsotopologueMissing(logIntensity, slot);
            return product;
        }
    }

    private void Add(SolvedPiece piece, Rivalry rivalry, int root, Reading reading, Span<double> totals)
    {
        var node = piece.Piece.Component.Nodes[root];
        totals[0] += node.Weight / (reading.IsotopesMissing * reading.SatellitesMissing);
        for (var upto = Upto.Isotopes; upto <= Upto.PeakShape; upto++)
        {
            var isSameAsBefore =
                upto == Upto.Samples
                    ? study.Peaks.SampleCount < SampleProfiles.MinSamples
                    : upto == Upto.PeakShape && study.PeakShapes is null;
            totals[(int)upto + 1] = isSameAsBefore
                ? totals[(int)upto]
                : totals[(int)upto + 1]
                    + (
                        node.Weight
                        * Fillings(piece, rivalry, root, node.Peak, upto)
                        / (upto == Upto.Isotopes ? reading.SatellitesMissing : 1)
                    );
        }
    }

    /// <summary>A peak counts as far as no other instance holds it, and a satellite against what its peaks are worth alone.</summary>
    private double Fillings(SolvedPiece piece, Rivalry rivalry, int top, int anchor, Upto upto)
    {
        var nodes = piece.Piece.Component.Nodes;
        var places = piece.Piece.Forest.Nodes;
        double product = 1;
        double slotTotal = 1;
        for (var child = top + 1; child < top + nodes[top].Size; child += nodes[child].Size)
        {
            var isSatellite = nodes[child].Role == Role.Satellite;
            if (nodes[child].ToSlot == 0)
            {
                product *= slotTotal;
                slotTotal = 1;
            }
            if ((isSatellite && upto == Upto.Isotopes) || !rivalry.IsOpen(places[child].Peak, anchor))
                continue;
            var weight = nodes[child].Weight / LeftOut(nodes[child].Peak, nodes[top].Peak, isSatellite, upto);
            slotTotal += isSatellite
                ? weight * Fillings(piece, rivalry, child, anchor, upto) / Alone(piece, rivalry, places[child].Peak, anchor, upto)
                : weight;
        }

        return product * slotTotal;
    }

    private double Alone(SolvedPiece piece, Rivalry rivalry, int peak, int anchor, Upto upto)
    {
        var (lone, end) = rivalry.TreesAt(peak);
        return lone < end ? 1 + (piece.Piece.Component.Nodes[lone].Weight * Fillings(piece, rivalry, lone, anchor, upto)) : 1;
    }

    private double LeftOut(int peak, int parent, bool isSatellite, Upto upto)
    {
        if (upto == Upto.PeakShape)
            return 1;
        var links = isSatellite ? parameters.AdductLinks : parameters.IsotopeLinks;
        var likeness = comparer.Compare(peak, parent);
        return links.ShapeRatios[likeness.ShapeBin] * (upto == Upto.Samples ? 1 : links.CorrelationRatios[likeness.CorrelationBin]);
    }

    /// <summary>The probabilities, held in a root's weight, that none of its isotopologues and none of its satellites is seen.</summary>
    private readonly record struct Reading(double IsotopesMissing, double SatellitesMissing);

    /// <summary>For each peak of a piece, its trees, and the anchor that most likely holds it as a child.</summary>
    private sealed class Rivalry
    {
        private readonly (int First, int End)[] trees;
        private readonly int[] holder;

        public Rivalry(SolvedPiece piece)
        {
            var nodes = piece.Piece.Forest.Nodes;
            var probability = piece.Posterior.Marginals.Probability;
            trees = new (int, int)[piece.Piece.Forest.PeakCount];
            holder = Arrays.Filled(piece.Piece.Forest.PeakCount, -1);
            for (var root = 0; root < nodes.Length; root = nodes[root].End)
            {
                ref var range = ref trees[nodes[root].Peak];
                range = (range.End > 0 ? range.First : root, nodes[root].End);
            }

            var held = new double[holder.Length];
            foreach (var (first, end) in trees)
            {
                for (var node = first; node < end; node++)
                {
                    if (nodes[node].Parent >= 0 && (held[nodes[node].Peak] += probability[node]) > 0.5)
                        holder[nodes[node].Peak] = piece.Piece.Component.Nodes[first].Peak;
                }

                for (var node = first; node < end; node++)
                    held[nodes[node].Peak] = 0;
            }
        }

        public (int First, int End) TreesAt(int peak) => trees[peak];

        public bool IsOpen(int peak, int anchor) => holder[peak] < 0 || holder[peak] == anchor;
    }
}
