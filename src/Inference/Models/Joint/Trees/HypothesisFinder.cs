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
    private readonly Likelihood likelihood;
    private readonly EnvelopeFinder envelopes;
    private readonly SatelliteFinder satellites;
    private readonly MatchScreen screen;
    private readonly HypothesisPruner pruner;
    private Factors unknown;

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

        // An unknown compound's readings differ in what they say of its ion and mass, and are otherwise shown as its principal ion's.
        unknown = plain.Factors.Times(EvidenceKind.Adducts, likelihood.SatellitesMissing(anchor, likelihood.PrincipalIon, null));
        var loneWeight = AddUnknowns(anchor, plain, hypotheses);

        // What is screened out passes to the unknown compound, so that the other formulas gain nothing by it.
        var alone = envelopes.Alone(anchor);
        loneWeight += plain.Weight * screen.Screen(anchor, alone.IsotopeCeiling / alone.Worth);
        foreach (var match in screen.Listed)
            hypotheses.Add(OfFormula(anchor, match));
        foreach (var match in screen.Unlisted)
            hypotheses.Add(OfUnlisted(anchor, match));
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
            var weight = likelihood.UnknownAnchor(anchor, ion) * allMissing * envelope.Weight;
            var others = satellites.OfUnknown(ion);
            if (ion != likelihood.PrincipalIon && !HasPrincipal(others))
                others = [];
            var isDistinct = !envelopes.LooksPrincipal(ion) && envelope.Isotopes.Length + plain.Isotopes.Length > 0;

            // A chance fragment has no adducts, so its part of the density stays with the lone ion.
            var ownShare = others.Length > 0 || isDistinct ? likelihood.Relatives.OwnShare(anchor) : 0;
            loneWeight += (1 - ownShare) * weight;
            if (ownShare > 0)
            {
                hypotheses.Add(
                    new Hypothesis(
                        -1,
                        envelope with
                        {
                            Ion = ion,
                            Factors = unknown.WithProduct(EvidenceKind.Mass, ownShare * weight),
                        },
                        others
                    )
                );
            }
        }

        return loneWeight;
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

    private Hypothesis OfFormula(int anchor, in ScreenedMatch match)
    {
        var formula = database.Formulas[match.Formula];
        var envelope = envelopes.OfFormula(anchor, match.Ion, formula);
        var prior = screen.ListedPrior(anchor, match.Formula);
        var factors = likelihood.FormulaAnchor(prior, anchor, match.Ion, formula, envelope.TheoreticalMz, envelope.Weight);
        var others = satellites.OfFormula(match.Ion, match.Formula, likelihood.ErrorPpm(anchor, envelope.TheoreticalMz));
        return new Hypothesis(match.Formula, envelope with { Factors = factors }, others);
    }

    private Hypothesis OfUnlisted(int anchor, in ScreenedMatch match)
    {
        var principal = likelihood.PrincipalIon;
        var envelope = envelopes.OfFormula(anchor, match.Ion, database.Formulas[match.Formula]);
        var prior = screen.UnlistedPrior(anchor, match.Formula);
        var weight = likelihood.FormulaAnchor(prior, anchor, principal, null, envelope.TheoreticalMz, envelope.Weight).Product();
        var factors = unknown.WithProduct(EvidenceKind.Mass, weight);
        return new Hypothesis(-1, envelope with { Ion = principal, Factors = factors }, satellites.OfUnknown(principal));
    }
}
