using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// Finds and weighs the instances that could be anchored on a peak: one for each matching formula, and their unknown rivals.
/// </summary>
internal sealed class HypothesisFinder
{
    private readonly JointDatabase database;
    private readonly LearnedModel model;
    private readonly Screening screening;
    private readonly Likelihood likelihood;
    private readonly EnvelopeFinder envelopes;
    private readonly SatelliteFinder satellites;
    private readonly MatchScreen screen;
    private readonly HypothesisPruner pruner;
    private readonly DerivedPeaks derived;
    private readonly DamagedEnvelopes damaged;

    public HypothesisFinder(JointDatabase database, LearnedModel model, Likelihood likelihood, DerivedPeaks derived, Screening screening)
        : this(database, model, likelihood, derived, screening, new EnvelopeFinder(likelihood, derived)) { }

    private HypothesisFinder(
        JointDatabase database,
        LearnedModel model,
        Likelihood likelihood,
        DerivedPeaks derived,
        Screening screening,
        EnvelopeFinder envelopes
    )
    {
        this.database = database;
        this.model = model;
        this.likelihood = likelihood;
        this.derived = derived;
        this.screening = screening;
        this.envelopes = envelopes;
        var spectra = new SpectrumFactors(likelihood, database, model.Parameters.Spectra);
        damaged = new DamagedEnvelopes(likelihood, envelopes);
        satellites = new SatelliteFinder(database, model.Parameters, likelihood, envelopes, spectra);
        screen = new MatchScreen(database, model, likelihood, satellites, spectra, screening);
        pruner = new HypothesisPruner(likelihood.Window.Peaks.Count);
    }

    /// <summary>One that finds the same on another thread.</summary>
    public HypothesisFinder Fork() => new(database, model, likelihood, derived, screening, envelopes.Fork());

    /// <summary>Replaces the list's content. The first hypothesis stands for every unknown ion that has nothing to tell it apart.</summary>
    public void Find(int anchor, List<Hypothesis> hypotheses)
    {
        satellites.MoveTo(anchor);
        var plain = envelopes.OfUnknown(anchor, likelihood.PrincipalIon);
        hypotheses.Clear();

        var loneWeight = AddUnknowns(anchor, plain, hypotheses);

        // What is screened out passes to the unknown compound, so that the other formulas gain nothing by it.
        var alone = envelopes.Alone(anchor);
        loneWeight += plain.Weight * screen.Screen(anchor, alone.IsotopeCeiling / alone.Worth);
        foreach (var match in screen.Listed)
            AddFormula(anchor, match, hypotheses);
        if (!likelihood.Window.Without.HasFlag(ModelParts.UnlistedRivals))
            AddLookAlike(anchor, hypotheses);
        foreach (var match in screen.Unlisted)
            hypotheses.Add(OfUnlisted(anchor, match));
        loneWeight = AddDerived(plain, loneWeight, hypotheses);
        if (!likelihood.Window.Without.HasFlag(ModelParts.Halogens))
            AddHalogenated(anchor, hypotheses);

        // The lone unknown pools many readings, and shows their isotopes and adducts as those of its principal ion.
        var unknown = plain.Factors.Times(EvidenceKind.Adducts, likelihood.SatellitesMissing(anchor, likelihood.PrincipalIon, null));
        hypotheses.Insert(0, new Hypothesis(-1, plain with { Ion = -1, Factors = unknown.WithProduct(EvidenceKind.Mass, loneWeight) }, []));
        pruner.Prune(hypotheses, alone.AsIsotopologue);
    }

    /// <summary>Adds the ions that show something of their own, and returns the weight of the rest.</summary>
    private double AddUnknowns(int anchor, in Envelope plain, List<Hypothesis> hypotheses)
    {
        var loneWeight = 0.0;
        var allMissing = likelihood.SatellitesMissing(anchor, -1, null);
        for (var ion = 0; ion < database.Ions.Length; ion++)
        {
            if (database.Ions[ion].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]) <= 0)
                continue;
            var envelope = envelopes.OfUnknown(anchor, ion);
            var factors = envelope
                .Factors.Times(EvidenceKind.Mass, likelihood.UnknownAnchor(anchor, ion))
                .Times(EvidenceKind.Adducts, allMissing);
            var others = satellites.OfUnknown(ion);
            if (ion != likelihood.PrincipalIon && !HasPrincipal(others))
                others = [];
            var isDistinct = !envelopes.LooksPrincipal(ion) && envelope.Isotopes.Length + plain.Isotopes.Length > 0;

            // A chance fragment has no adducts, so its part of the density stays with the lone ion.
            var ownShare = others.Length > 0 || isDistinct ? likelihood.Relatives.OwnShare(anchor) : 0;
            loneWeight += (1 - ownShare) * factors.Product();
            if (ownShare > 0)
            {
                hypotheses.Add(
                    new Hypothesis(-1, envelope with { Ion = ion, Factors = factors.Times(EvidenceKind.Mass, ownShare) }, others)
                );
            }
        }

        return Math.Max(loneWeight, HypothesisPruner.LeastLoneWeight);
    }

    private bool HasPrincipal(Satellite[] others)
    {
        foreach (var (envelope, _) in others)
        {
            if (envelope.Ion == likelihood.PrincipalIon && envelope.Weight > Tuning.Pruning.MinPrincipalOdds)
                return true;
        }

        return false;
    }

    private void AddFormula(int anchor, ScreenedMatch match, List<Hypothesis> hypotheses)
    {
        var formula = database.Formulas[match.Formula];
        if (derived.IsOwnSalt(anchor, formula, database.Ions[match.Ion].Adduct))
            return;
        Add(envelopes.OfFormula(anchor, match.Ion, formula), 0);
        if (!likelihood.MayBeSaturated(anchor))
            return;
        Add(damaged.Distorted(anchor, match.Ion, formula), 0);
        if (damaged.Saturated(anchor, match.Ion, formula, out var shiftMz) is { } saturated)
            Add(saturated, shiftMz);

        void Add(in Envelope envelope, double shiftMz)
        {
            var mz = envelope.TheoreticalMz - shiftMz;
            var prior = screen.ListedPrior(anchor, match.Formula).Times(EvidenceKind.Spectra, match.BySpectrum);
            var factors = likelihood.FormulaAnchor(prior, anchor, match.Ion, formula, database.IonClasses[match.Formula], mz);
            var others = satellites.OfFormula(match.Ion, match.Formula, likelihood.ErrorPpm(anchor, mz));
            hypotheses.Add(
                new Hypothesis(match.Formula, envelope with { Factors = factors.Times(EvidenceKind.Isotopes, envelope.Weight) }, others)
            );
        }
    }

    /// <summary>
    /// An unknown compound has some formula too, and now and then one whose isotopologues and adducts fit as well as the best listed one's.
    /// So these can speak for a formula only so far. Without a principal ion in sight, the look-alike may be that ion itself.
    /// </summary>
    private void AddLookAlike(int anchor, List<Hypothesis> hypotheses)
    {
        var best = hypotheses.Where(hypothesis => hypothesis.Formula >= 0).MaxBy(hypothesis => hypothesis.LogOdds);
        if (best is null || best.LogOdds - Math.Log(best.Anchor.Weight) < Math.Log(Tuning.Laws.MinLookAlikeGain))
            return;
        var own = best.Anchor.Factors;
        var isLone = !Array.Exists(best.Satellites, satellite => satellite.Gain > 1);
        var lone = likelihood.LoneFactor(anchor, best.Anchor.Ion, database.IonClasses[best.Formula]);
        var share = likelihood.AnchorShare(isLone ? likelihood.PrincipalIon : best.Anchor.Ion);
        var factors = Factors
            .Of(EvidenceKind.Mass, Tuning.Laws.LookAlikeShare * share * likelihood.UnknownOdds(anchor))
            .Times(EvidenceKind.Isotopes, own[(int)EvidenceKind.Isotopes])
            .Times(EvidenceKind.Adducts, own[(int)EvidenceKind.Adducts] / (isLone ? Math.Min(1, lone) : 1));
        hypotheses.Add(new Hypothesis(-1, best.Anchor with { Factors = factors }, best.Satellites));
    }

    private Hypothesis OfUnlisted(int anchor, in ScreenedMatch match)
    {
        var principal = likelihood.PrincipalIon;
        var envelope = envelopes.OfFormula(anchor, match.Ion, database.Formulas[match.Formula]);
        var prior = screen.UnlistedPrior(anchor, match.Formula).Times(EvidenceKind.Spectra, match.BySpectrum);
        var factors = likelihood
            .FormulaAnchor(prior, anchor, principal, null, IonClass.Any, envelope.TheoreticalMz)
            .Times(EvidenceKind.Isotopes, envelope.Weight);
        return new Hypothesis(-1, envelope with { Ion = principal, Factors = factors }, satellites.OfUnknown(principal));
    }

    /// <summary>Returns what is left of the lone unknown's weight.</summary>
    private double AddDerived(in Envelope plain, double loneWeight, List<Hypothesis> hypotheses)
    {
        var anchor = plain.Peak;
        var listed = 0.0;
        foreach (var (formula, envelope, _, _) in hypotheses)
        {
            // The other mode and the spectrum have weighed the fragments already, and must not raise their cap.
            var own = envelope.Factors;
            var apart = own[(int)EvidenceKind.Isotopes] * own[(int)EvidenceKind.OtherMode] * own[(int)EvidenceKind.Spectra];
            listed = Math.Max(listed, formula < 0 ? 0 : envelope.Weight / apart);
        }

        var scale = derived.FragmentScale(anchor, listed, loneWeight / plain.Weight);
        foreach (var option in derived.Of(anchor))
        {
            var envelope = option.Atoms is { } atoms ? envelopes.OfAtoms(anchor, atoms) : plain;
            var odds = option.Origin.Role == FeatureRole.Fragment ? scale * option.Odds : option.Odds;
            var factors = envelope
                .Factors.Times(EvidenceKind.Mass, option.ByPosition(odds))
                .Times(EvidenceKind.Samples, option.Likeness)
                .Times(EvidenceKind.Spectra, option.Spectra);
            hypotheses.Add(new Hypothesis(-1, envelope with { Ion = -1, Factors = factors }, [], option.Origin));
        }

        return scale * loneWeight;
    }

    /// <summary>The one count of halogens that fits best.</summary>
    private void AddHalogenated(int anchor, List<Hypothesis> hypotheses)
    {
        if (HalogenPatterns.For(anchor, likelihood).MaxBy(formula => envelopes.Halogenated(anchor, formula).Total) is not { } best)
            return;
        var envelope = envelopes.Halogenated(anchor, best);
        var principal = likelihood.PrincipalIon;
        var others = satellites.OfUnknown(principal, best);
        var factors = envelope
            .Factors.Times(EvidenceKind.Mass, Tuning.Laws.HalogenShare * likelihood.UnknownOdds(anchor))
            .Times(EvidenceKind.Adducts, likelihood.SatellitesMissing(anchor, principal, null));
        hypotheses.Add(new Hypothesis(-1, envelope with { Ion = others.Length > 0 ? principal : -1, Factors = factors }, others));
    }
}
