using System.Text.Json;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>Which ion of a compound is the strongest, which others form beside it, and how much weaker they are.</summary>
/// <param name="AnchorShares">For each <see cref="IonClass"/> and ion, how often that is its compound's most intense.</param>
/// <param name="Leads">Likewise, whether the class is expected to lead with the ion.</param>
internal sealed record IonEvidence(double[][] AnchorShares, bool[][] Leads, SatelliteModel Known, SatelliteModel Unknown) : IDescribed
{
    public static IonEvidence Start(Study study, Grid intensity)
    {
        var start = Tuning.Start;
        var principal = IonList.Principal(study.Ions);
        var byClass = Array.ConvertAll(Enum.GetValues<IonClass>(), kind =>
            Arrays.Normalise(
                Array.ConvertAll(study.Ions, ion =>
                    Math.Max(
                        ion.Frequency * IonClasses.Preference(kind, ion.Adduct),
                        ion.IsAskedFor ? start.AskedFrequency / study.Ions.Length : 0
                    )
                )
            )
        );
        var leads = Array.ConvertAll(byClass, ofClass =>
            Array.ConvertAll(ofClass, share => share >= Tuning.Laws.LeadingShare * ofClass[principal])
        );
        var shares = byClass[(int)IonClass.Any];
        return new IonEvidence(
            byClass,
            leads,
            Satellites(start.FormulaFormation, start.SharedError),
            Satellites(start.UnknownFormation, 0)
        );

        SatelliteModel Satellites(double formation, double sharedError) =>
            new(
                Array.ConvertAll(shares, share => Math.Min(start.MaxFormation, start.MinFormation + (formation * share))),
                sharedError,
                intensity.Flat(Math.Max(study.Instrument.WindowPpm / start.WindowInSatelliteSpreads, study.Instrument.SpacingPpm))
            );
    }

    /// <summary>
    /// How far below the anchor, in log intensity, another ion lies: a normal law collapsed at 0. A principal ion that is not the
    /// anchor is seldom far behind.
    /// </summary>
    public static double DropDensity(double drop, bool isPrincipal)
    {
        var spread = Tuning.Laws.DropSpread;
        var typical = isPrincipal ? 0 : Tuning.Laws.MinorIonDrop;
        return drop < 0 ? 0 : (Bell(drop - typical) + Bell(drop + typical)) / (spread * Math.Sqrt(2 * Math.PI));

        double Bell(double distance) => Math.Exp(-distance * distance / (2 * spread * spread));
    }

    /// <summary>Over the anchor's intensity, the probability that an ion, if it forms, is strong enough to be detected.</summary>
    public static double[] Visibility(Grid intensity, double[] detection, Func<double, double> dropDensity) =>
        intensity.Tabulate(anchor =>
        {
            const double Step = 0.25;
            const double Farthest = 14;
            var total = 0.0;
            for (var drop = (Step / 2) - Farthest; drop < Farthest; drop += Step)
                total += Step * dropDensity(drop) * intensity.Locate(anchor - drop).Read(detection);
            return total;
        });

    /// <summary>
    /// The probability that the principal ion is missing beside a formula's anchor, over the usual one. A minor ion seldom comes
    /// without it, while a class that leads with another ion often does.
    /// </summary>
    public double LoneFactor(IonClass kind, int anchorIon, int principal, double visibility)
    {
        var absent = 1 - Known.Probabilities[principal];
        absent = Leads[(int)kind][anchorIon] ? Math.Max(absent, Tuning.Laws.LoneLeadingIon) : absent * Tuning.Laws.LoneMinorIon;
        return anchorIon == principal ? 1 : (1 - ((1 - absent) * visibility)) / Known.Missing(principal, visibility);
    }

    public IonEvidence FitShares(IonEvidence prior, AnchorSample[] anchors)
    {
        var counts = Array.ConvertAll(prior.AnchorShares, ofClass =>
            Array.ConvertAll(ofClass, share => Tuning.Learning.PriorAnchors * share)
        );
        foreach (var anchor in anchors)
        {
            counts[(int)anchor.IonClass][anchor.Posterior.Ion] += anchor.First;
            counts[(int)IonClass.Any][anchor.Posterior.Ion] += anchor.IonClass == IonClass.Any ? 0 : anchor.First;
        }

        return this with
        {
            AnchorShares = Array.ConvertAll(counts, Arrays.Normalise),
        };
    }

    public IonEvidence Fit(IonEvidence prior, Statistics seen, Grid intensity) =>
        new(
            AnchorShares,
            Leads,
            Known.Fit(prior.Known, seen.KnownIons, Array.FindAll(seen.SatelliteLinks, link => link.IsKnown), intensity),
            Unknown.Fit(prior.Unknown, seen.UnknownIons, Array.FindAll(seen.SatelliteLinks, link => !link.IsKnown), intensity)
        );

    public void Describe(LearnedValues values, Study study)
    {
        values.Column("adducts", "adduct", study.Ions.Select(ion => (JsonNode)ion.Adduct.Name));
        values.Column("adducts", "strongest_share", AnchorShares[(int)IonClass.Any]);
        foreach (var kind in Enum.GetValues<IonClass>().Skip(study.HasFlatPrior ? IonClasses.Count : 1))
            values.Column("adducts", JsonNamingPolicy.SnakeCaseLower.ConvertName($"StrongestIn{kind}"), AnchorShares[(int)kind]);
        values.Column("adducts", "probability", Known.Probabilities);
        values.ByIntensity("adduct_spread_ppm", Known.SpreadPpm);
    }
}

/// <summary>The satellites of formulas, or of unknown compounds.</summary>
/// <param name="Probabilities">For each ion, the chance that it forms beside a more intense one, detected or not.</param>
/// <param name="SharedError">The part of the anchor's mass error that its other ions repeat.</param>
internal sealed record SatelliteModel(double[] Probabilities, double SharedError, double[] SpreadPpm)
{
    public double Missing(int ion, double visibility) => 1 - (Probabilities[ion] * visibility);

    /// <summary>That the ion forms, relative to its being missing, and the density of its mass error.</summary>
    public double Factor(int ion, double visibility, GridPoint level, double errorPpm, double anchorErrorPpm) =>
        Probabilities[ion] * StudentT.Density(errorPpm - (SharedError * anchorErrorPpm), level.Read(SpreadPpm)) / Missing(ion, visibility);

    public SatelliteModel Fit(SatelliteModel prior, Tally ions, SatelliteLink[] links, Grid intensity)
    {
        // The prior counts as a few links whose anchors are off by 1 ppm.
        var tuning = Tuning.Learning;
        var squares = tuning.PriorSharedErrors;
        var products = squares * prior.SharedError;
        foreach (var (link, _, errorPpm, anchorErrorPpm) in links)
        {
            var scale = intensity.Locate(link.LogIntensity).Read(SpreadPpm);
            var weight = link.Probability * StudentT.FitWeight(errorPpm - (SharedError * anchorErrorPpm), scale);
            products += weight * errorPpm * anchorErrorPpm;
            squares += weight * anchorErrorPpm * anchorErrorPpm;
        }

        var shared = Math.Clamp(products / squares, 0, 1);
        var residuals = Array.ConvertAll(links, one => one.Link.Residual(intensity, one.ErrorPpm - (shared * one.AnchorErrorPpm)));
        return new SatelliteModel(
            ions.Rates(prior.Probabilities, tuning.PriorIonTrials, tuning.MaxFormation),
            shared,
            CurveFit.Spread(residuals, SpreadPpm, prior.SpreadPpm, tuning.MinLinkSpreadPpm)
        );
    }
}
