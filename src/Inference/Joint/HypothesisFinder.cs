using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Joint;

/// <summary>Finds and weighs the instances that could be anchored on a peak: one for each matching formula, and their unknown rivals.</summary>
internal sealed class HypothesisFinder
{
    // An option this light changes its instance's weight by no more than this share.
    private const double MinOptionWeight = 0.04;

    // An unknown's other ions are grouped only beside a convincing principal ion. Any two peaks are some pair of rare adducts.
    private const double MinPrincipalWeight = 3;

    private readonly TimeWindow window;
    private readonly JointParameters parameters;
    private readonly Likelihood likelihood;
    private readonly InstancePrior prior;
    private readonly IsotopeSlots slots;
    private readonly Buckets matchesOfPeak;
    private readonly List<IsotopeOption> isotopeScratch = [];
    private readonly List<Envelope> satelliteScratch = [];

    // Ions whose formula could as well be the principal ion of another organic compound.
    private readonly bool[] looksPrincipal;

    // Ions with the same charge and no isotopes of their own give an unknown compound the same envelope.
    private readonly int[] lookAlikeIon;
    private readonly Envelope[]?[] unknownEnvelopes;

    public HypothesisFinder(TimeWindow window, JointParameters parameters, Likelihood likelihood, InstancePrior prior)
    {
        this.window = window;
        this.parameters = parameters;
        this.likelihood = likelihood;
        this.prior = prior;
        slots = new IsotopeSlots(window.Instrument);
        matchesOfPeak = new Buckets(Array.ConvertAll(window.Matches, match => match.Peak), window.Peaks.Count);
        var looks = Array.ConvertAll(
            window.Ions,
            ion => $"{ion.Adduct.Charge} {ion.Adduct.Change.Count("Cl") > 0} {ion.Adduct.Change.Count("K") > 0}"
        );
        lookAlikeIon = Array.ConvertAll(looks, look => Array.IndexOf(looks, look));
        var principal = window.Ions[likelihood.PrincipalIon].Adduct;
        looksPrincipal = Array.ConvertAll(
            window.Ions,
            ion =>
                ion.Adduct.Charge == principal.Charge
                && ion.Adduct.Molecules == principal.Molecules
                && Array.TrueForAll(
                    (ion.Adduct.Change - principal.Change).Atoms.ToArray(),
                    atom => atom.Element.Symbol is "C" or "H" or "N" or "O"
                )
        );
        unknownEnvelopes = new Envelope[]?[window.Ions.Length];
    }

    /// <summary>Replaces the list's content. The first hypothesis stands for every unknown ion that has nothing to tell it apart.</summary>
    public void Find(int anchor, List<Hypothesis> hypotheses)
    {
        hypotheses.Clear();
        AddUnknowns(anchor, hypotheses);
        var firstFormula = hypotheses.Count;
        foreach (var match in matchesOfPeak[anchor])
            hypotheses.Add(OfFormula(window.Matches[match]));
        AddUnlisted(anchor, hypotheses, firstFormula);
    }

    private void AddUnknowns(int anchor, List<Hypothesis> hypotheses)
    {
        var plain = UnknownEnvelope(anchor, likelihood.PrincipalIon);
        var loneWeight = 0.0;
        for (var ion = 0; ion < window.Ions.Length; ion++)
        {
            var neutralMass = window.Ions[ion].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]);
            if (neutralMass <= 0)
                continue;
            var envelope = UnknownEnvelope(anchor, ion);
            var weight = likelihood.UnknownAnchor(anchor, ion) * FindSatellites(anchor, ion, null, neutralMass, 0);
            if (ion != likelihood.PrincipalIon && !HasPrincipalSatellite())
                satelliteScratch.Clear();
            var isDistinct =
                lookAlikeIon[ion] != lookAlikeIon[likelihood.PrincipalIon] && envelope.Isotopes.Length + plain.Isotopes.Length > 0;
            if (satelliteScratch.Count == 0 && !isDistinct)
            {
                loneWeight += weight * envelope.Weight;
                continue;
            }

            // A stray has no adducts, so its part of the density stays with the lone ion.
            loneWeight += (1 - likelihood.Relatives.OwnShare(anchor)) * weight * envelope.Weight;
            hypotheses.Add(
                new Hypothesis(
                    -1,
                    envelope with
                    {
                        Ion = ion,
                        Weight = likelihood.Relatives.OwnShare(anchor) * weight * envelope.Weight,
                    },
                    [.. satelliteScratch]
                )
            );
        }

        hypotheses.Insert(0, new Hypothesis(-1, plain with { Ion = -1, Weight = loneWeight }, []));
    }

    private bool HasPrincipalSatellite()
    {
        foreach (var satellite in satelliteScratch)
        {
            if (satellite.Ion == likelihood.PrincipalIon && satellite.Weight > MinPrincipalWeight)
                return true;
        }

        return false;
    }

    /// <summary>
    /// X as [M+NH4]+ is the same ion as X + NH3 as [M+H]+. Real compounds lie on the lattice of formulas, so that rival is
    /// far likelier than the smooth density of masses allows. Where the database lacks it, it enters as an unknown compound.
    /// </summary>
    private void AddUnlisted(int anchor, List<Hypothesis> hypotheses, int firstFormula)
    {
        var principal = likelihood.PrincipalIon;
        for (int i = firstFormula, end = hypotheses.Count; i < end; i++)
        {
            var (formula, ion, mz) = (hypotheses[i].Formula, hypotheses[i].Anchor.Ion, hypotheses[i].Anchor.TheoreticalMz);
            var isCovered = !looksPrincipal[ion];
            for (var other = firstFormula; other < hypotheses.Count && !isCovered; other++)
                isCovered = hypotheses[other].Anchor.Ion == principal && Math.Abs(hypotheses[other].Anchor.TheoreticalMz - mz) < 1e-6;
            if (isCovered)
                continue;

            var envelope = FormulaEnvelope(anchor, ion, window.Formulas[formula]);
            var weight =
                prior.Unlisted(window.FormulaClasses[formula], likelihood.Intensity(anchor))
                * likelihood.FormulaAnchor(anchor, principal, mz)
                * FindSatellites(anchor, principal, null, window.Ions[principal].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]), 0);
            hypotheses.Add(new Hypothesis(-1, envelope with { Ion = principal, Weight = weight * envelope.Weight }, [.. satelliteScratch]));
        }
    }

    private Hypothesis OfFormula(IonMatch match)
    {
        var (anchor, formula) = (match.Peak, window.Formulas[match.Formula]);
        var envelope = FormulaEnvelope(anchor, match.Ion, formula);
        var seenStronger = prior.SeenStronger(window.FormulaIds[match.Formula], window.PeakIds[anchor], window.Peaks.RtSeconds[anchor]);
        var weight =
            prior.Weight(window.FormulaClasses[match.Formula], likelihood.Intensity(anchor), seenStronger)
            * likelihood.FormulaAnchor(anchor, match.Ion, envelope.TheoreticalMz)
            * FindSatellites(anchor, match.Ion, formula, formula.MonoisotopicMass, likelihood.ErrorPpm(anchor, envelope.TheoreticalMz));
        return new Hypothesis(match.Formula, envelope with { Weight = weight * envelope.Weight }, [.. satelliteScratch]);
    }

    /// <summary>Leaves the weaker co-eluting envelopes in the scratch list, and returns the probability of seeing none.</summary>
    private double FindSatellites(int anchor, int anchorIon, Formula? formula, double neutralMass, double anchorErrorPpm)
    {
        var model = formula is null ? parameters.UnknownAdducts : parameters.KnownAdducts;
        var allMissing = 1.0;
        satelliteScratch.Clear();
        for (var ion = 0; ion < window.Ions.Length; ion++)
        {
            var adduct = window.Ions[ion].Adduct;
            if (ion == anchorIon || (formula is not null && !adduct.CanForm(formula)))
                continue;
            var missing = 1 - (model.Probabilities[ion] * likelihood.Visibility(anchor, ion));
            allMissing *= missing;
            var mz = formula is null ? adduct.ToMz(neutralMass) : adduct.MainMz(formula);
            foreach (var peak in likelihood.Index.Near(mz, window.Instrument.WindowPpm))
            {
                if (peak <= anchor || !likelihood.IsWithinReach(peak, anchor, mz))
                    continue;
                var envelope = formula is null
                    ? UnknownEnvelope(peak, ion) with
                    {
                        Ion = ion,
                        TheoreticalMz = mz,
                    }
                    : FormulaEnvelope(peak, ion, formula);
                var errorPpm = likelihood.ErrorPpm(peak, envelope.TheoreticalMz) - (model.SharedError * anchorErrorPpm);
                envelope = envelope with { Weight = envelope.Weight * likelihood.Satellite(peak, anchor, ion, errorPpm, model) / missing };
                if (envelope.Weight >= MinOptionWeight || envelope.LogCeiling() >= Math.Log(MinOptionWeight))
                    satelliteScratch.Add(envelope);
            }
        }

        return allMissing;
    }

    private Envelope FormulaEnvelope(int main, int ion, Formula formula)
    {
        var expected = slots.OfFormula(formula, window.Ions[ion].Adduct, likelihood.MinVisibleAbundance(main), out var mainPeak);
        return FindIsotopologues(main, ion, mainPeak.Label, mainPeak.Mass, expected);
    }

    private Envelope UnknownEnvelope(int main, int ion)
    {
        ref var envelope = ref (unknownEnvelopes[lookAlikeIon[ion]] ??= new Envelope[window.Peaks.Count])[main];
        if (envelope.Isotopes is not null)
            return envelope;
        var mz = likelihood.CalibratedMz[main];
        var expected = slots.OfUnknown(mz, window.Ions[ion].Adduct, likelihood.MinVisibleAbundance(main));
        return envelope = FindIsotopologues(main, ion, IsotopeLabel.Monoisotopic, mz, expected);
    }

    private Envelope FindIsotopologues(int main, int ion, IsotopeLabel label, double theoreticalMz, List<IsotopeSlot> expected)
    {
        var allMissing = 1.0;
        isotopeScratch.Clear();
        for (var s = 0; s < expected.Count; s++)
        {
            var slot = expected[s];
            var missing = likelihood.IsotopologueMissing(main, slot);
            allMissing *= missing;
            var mz = likelihood.CalibratedMz[main] + slot.MzShift;
            foreach (var peak in likelihood.Index.Near(mz, window.Instrument.WindowPpm))
            {
                if (peak == main || !likelihood.IsWithinReach(peak, main, mz))
                    continue;
                var weight = likelihood.Isotopologue(peak, main, slot) / missing;
                if (weight >= MinOptionWeight)
                {
                    isotopeScratch.Add(
                        new IsotopeOption(
                            peak,
                            s,
                            slot.Label,
                            slot.MzShift,
                            weight,
                            slot.LogRatio < Math.Log(IonMatcher.MinCandidateAbundance)
                        )
                    );
                }
            }
        }

        return new Envelope(main, ion, label, theoreticalMz, allMissing, [.. isotopeScratch]);
    }
}
