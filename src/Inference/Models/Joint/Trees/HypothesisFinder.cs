using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// Finds and weighs the instances that could be anchored on a peak: one for each matching formula, and their unknown rivals.
/// </summary>
internal sealed class HypothesisFinder
{
    // An unknown's other ions are grouped only beside a convincing principal ion. Any two peaks are some pair of rare adducts.
    private const double MinPrincipalWeight = 3;

    private readonly JointDatabase database;
    private readonly Likelihood likelihood;
    private readonly EnvelopeFinder envelopes;
    private readonly SatelliteFinder satellites;
    private readonly MatchScreen screen;
    private readonly HypothesisPruner pruner;

    public HypothesisFinder(JointDatabase database, LearnedModel model, Likelihood likelihood, Screening screening)
    {
        this.database = database;
        this.likelihood = likelihood;
        envelopes = new EnvelopeFinder(likelihood);
        satellites = new SatelliteFinder(database, model.Parameters, likelihood, envelopes);
        screen = new MatchScreen(database, model, likelihood, satellites, screening);
        pruner = new HypothesisPruner(likelihood.Window.Peaks.Count);
    }

    /// <summary>Replaces the list's content. The first hypothesis stands for every unknown ion that has nothing to tell it apart.</summary>
    public void Find(int anchor, List<Hypothesis> hypotheses)
    {
        satellites.MoveTo(anchor);
        var plain = envelopes.OfUnknown(anchor, likelihood.PrincipalIon);
        hypotheses.Clear();
        var loneWeight = AddUnknowns(anchor, plain, hypotheses);

        // What is screened out passes to the unknown compound, so that the other formulas gain nothing by it.
        var solo = envelopes.Alone(anchor);
        loneWeight += plain.Weight * screen.Screen(anchor, solo.IsotopeCeiling / solo.Worth);
        foreach (var prospect in screen.Listed)
            hypotheses.Add(OfFormula(anchor, prospect));
        foreach (var prospect in screen.Unlisted)
            hypotheses.Add(OfUnlisted(anchor, prospect));
        hypotheses.Insert(0, new Hypothesis(-1, plain with { Ion = -1, Weight = loneWeight }, []));
        pruner.Prune(hypotheses, solo.Claim);
    }

    /// <summary>Adds the ions that show something of their own, and returns the weight of the rest.</summary>
    private double AddUnknowns(int anchor, in Envelope plain, List<Hypothesis> hypotheses)
    {
        var loneWeight = 0.0;
        var allMissing = likelihood.AllSatellitesMissing(anchor, -1, null);
        for (var ion = 0; ion < database.Ions.Length; ion++)
        {
            if (database.Ions[ion].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]) <= 0)
                continue;
            var envelope = envelopes.OfUnknown(anchor, ion);
            var weight = likelihood.UnknownAnchor(anchor, ion) * allMissing * envelope.Weight;
            var others = satellites.OfUnknown(ion);
            if (ion != likelihood.PrincipalIon && !HasPrincipal(others))
                others = [];
            var isDistinct = !envelopes.LooksPrincipal(ion) && envelope.Isotopes.Length + plain.Isotopes.Length > 0;

            // A stray has no adducts, so its part of the density stays with the lone ion.
            var ownShare = others.Length > 0 || isDistinct ? likelihood.Relatives.OwnShare(anchor) : 0;
            loneWeight += (1 - ownShare) * weight;
            if (ownShare > 0)
                hypotheses.Add(new Hypothesis(-1, envelope with { Ion = ion, Weight = ownShare * weight }, others));
        }

        return loneWeight;
    }

    private bool HasPrincipal(Satellite[] others)
    {
        foreach (var (envelope, _) in others)
        {
            if (envelope.Ion == likelihood.PrincipalIon && envelope.Weight > MinPrincipalWeight)
                return true;
        }

        return false;
    }

    private Hypothesis OfFormula(int anchor, in Prospect prospect)
    {
        var formula = prospect.Formula;
        var ion = prospect.Ion;
        var envelope = envelopes.OfFormula(anchor, ion, database.Formulas[formula]);
        var weight =
            prospect.Prior
            * likelihood.FormulaAnchor(anchor, ion, envelope.TheoreticalMz)
            * likelihood.AllSatellitesMissing(anchor, ion, database.Formulas[formula]);
        return new Hypothesis(
            formula,
            envelope with
            {
                Weight = weight * envelope.Weight,
            },
            satellites.OfFormula(ion, formula, likelihood.ErrorPpm(anchor, envelope.TheoreticalMz))
        );
    }

    private Hypothesis OfUnlisted(int anchor, in Prospect prospect)
    {
        var formula = prospect.Formula;
        var ion = prospect.Ion;
        var principal = likelihood.PrincipalIon;
        var envelope = envelopes.OfFormula(anchor, ion, database.Formulas[formula]);
        var weight =
            prospect.Prior
            * likelihood.FormulaAnchor(anchor, principal, envelope.TheoreticalMz)
            * likelihood.AllSatellitesMissing(anchor, principal, null);
        return new Hypothesis(-1, envelope with { Ion = principal, Weight = weight * envelope.Weight }, satellites.OfUnknown(principal));
    }
}
