using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Finds and weighs the weaker envelopes that could join one anchor after another.</summary>
internal sealed class SatelliteFinder(
    JointDatabase database,
    JointParameters parameters,
    Likelihood likelihood,
    EnvelopeFinder envelopes,
    SpectrumFactors spectra
)
{
    private readonly TimeWindow window = likelihood.Window;
    private readonly WindowIndex index = WindowIndex.Of(likelihood.Window);
    private readonly List<Partner>[] partnersOfIon = Array.ConvertAll(database.Ions, _ => new List<Partner>());
    private readonly double[] ceilingOfIon = new double[database.Ions.Length];
    private readonly List<Partner> lookedUp = [];
    private readonly List<Satellite> found = [];
    private int anchor;

    public void MoveTo(int nextAnchor)
    {
        anchor = nextAnchor;
        foreach (var partners in partnersOfIon)
            partners.Clear();
        Array.Fill(ceilingOfIon, 1);
        foreach (var (peak, difference, likeness) in index.PairsOf(anchor))
        {
            foreach (var (from, to) in index.Differences[difference].Pairs)
            {
                var partner = PartnerAt(peak, to, likeness);
                var partners = partnersOfIon[from];
                var bestGain = partner.Reach * partner.Weight * likelihood.SatelliteMass(peak, anchor, to, 0, 0, parameters.Ions.Known);
                ceilingOfIon[from] *= 1 + bestGain;
                var place = partners.Count;
                while (place > 0 && partners[place - 1].Ion > to)
                    place--;
                partners.Insert(place, partner);
            }
        }
    }

    /// <param name="halogenated">A stand-in for the anchor's atoms, whose pattern the other ions of one molecule share.</param>
    public Satellite[] OfUnknown(int anchorIon, Formula? halogenated = null)
    {
        found.Clear();
        var neutralMass = window.Ions[anchorIon].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]);
        foreach (ref readonly var partner in CollectionsMarshal.AsSpan(partnersOfIon[anchorIon]))
        {
            var mz = window.Ions[partner.Ion].Adduct.ToMz(neutralMass);
            var mass = MassFactor(partner, mz, 0, parameters.Ions.Unknown);
            var adduct = window.Ions[partner.Ion].Adduct;
            if (
                halogenated is null
                    ? partner.Weight * mass * partner.Reach < Tuning.Pruning.MinSatelliteOdds
                    : adduct.Molecules * adduct.ChargeCount > 1
            )
            {
                continue;
            }

            var envelope = halogenated is null
                ? envelopes.OfUnknown(partner.Peak, partner.Ion)
                : envelopes.Halogenated(partner.Peak, halogenated);
            Keep(partner, envelope with { Ion = partner.Ion, TheoreticalMz = mz }, mass);
        }

        return found.Count > 0 ? [.. found] : [];
    }

    public Satellite[] OfFormula(int anchorIon, int formulaIndex, double anchorErrorPpm)
    {
        found.Clear();
        var formula = database.Formulas[formulaIndex];
        var kind = database.Index.Kinds[formulaIndex];
        foreach (
            ref readonly var partner in CollectionsMarshal.AsSpan(
                kind == FormulaKind.Plain ? partnersOfIon[anchorIon] : LookUp(anchorIon, formula)
            )
        )
        {
            // The centroid of an unresolved main peak is not known yet, so this first look allows for some more.
            var adduct = window.Ions[partner.Ion].Adduct;
            var rough = partner.Weight * MassFactor(partner, adduct.MainMz(formula), anchorErrorPpm, parameters.Ions.Known);
            if (
                rough == 0
                || (kind != FormulaKind.Exotic && 2 * rough * partner.Reach < Tuning.Pruning.MinSatelliteOdds)
                || !adduct.CanForm(formula)
            )
            {
                continue;
            }

            var envelope = envelopes.OfFormula(partner.Peak, partner.Ion, formula);
            var refund =
                partner.Ion == likelihood.PrincipalIon ? likelihood.LoneFactor(anchor, anchorIon, database.IonClasses[formulaIndex]) : 1;
            var mass = MassFactor(partner, envelope.TheoreticalMz, anchorErrorPpm, parameters.Ions.Known) / refund;
            Keep(partner, envelope, mass, spectra.OfIon(partner.Peak, formulaIndex, partner.Ion));
        }

        return found.Count > 0 ? [.. found] : [];
    }

    /// <summary>About the most that satellites could multiply the weight of any formula.</summary>
    public double Ceiling(int anchorIon) => ceilingOfIon[anchorIon];

    /// <summary>Likewise for a formula whose main peak has this mass.</summary>
    public double Ceiling(int anchorIon, double neutralMass, double anchorErrorPpm)
    {
        var product = 1.0;
        foreach (ref readonly var partner in CollectionsMarshal.AsSpan(partnersOfIon[anchorIon]))
        {
            product *=
                1
                + (
                    partner.Reach
                    * partner.Weight
                    * MassFactor(partner, window.Ions[partner.Ion].Adduct.ToMz(neutralMass), anchorErrorPpm, parameters.Ions.Known)
                );
        }

        return product;
    }

    private Partner PartnerAt(int peak, int ion, Likeness likeness)
    {
        var alone = envelopes.Alone(peak);
        var weight = likelihood.SatelliteApartFromMass(peak, anchor, ion == likelihood.PrincipalIon, likeness).Product();
        return new Partner(peak, ion, likeness, weight, alone.IsotopeCeiling / alone.Worth);
    }

    /// <summary>Where the main peaks of two ions are different isotopologues, they lie at no fixed distance.</summary>
    private List<Partner> LookUp(int anchorIon, Formula formula)
    {
        lookedUp.Clear();
        for (var ion = 0; ion < window.Ions.Length; ion++)
        {
            if (ion == anchorIon || !window.Ions[ion].Adduct.CanForm(formula))
                continue;
            var mz = window.Ions[ion].Adduct.MainMz(formula);
            foreach (var peak in likelihood.Index.Near(mz, window.Instrument.WindowPpm))
            {
                if (peak > anchor && likelihood.IsWithinReach(peak, anchor, mz))
                    lookedUp.Add(PartnerAt(peak, ion, index.Comparer.Compare(peak, anchor)));
            }
        }

        return lookedUp;
    }

    private double MassFactor(in Partner partner, double mz, double anchorErrorPpm, SatelliteModel model)
    {
        var errorPpm = likelihood.ErrorPpm(partner.Peak, mz);
        return Math.Abs(errorPpm) > window.Instrument.WindowPpm
            ? 0
            : likelihood.SatelliteMass(partner.Peak, anchor, partner.Ion, errorPpm, anchorErrorPpm, model);
    }

    private void Keep(in Partner partner, in Envelope envelope, double mass, double bySpectrum = 1)
    {
        var gain = partner.Weight * mass * bySpectrum * envelope.Total / envelopes.Alone(envelope.Peak).Worth;
        if (gain < Tuning.Pruning.MinSatelliteOdds)
            return;
        var factors = likelihood
            .SatelliteApartFromMass(partner.Peak, anchor, partner.Ion == likelihood.PrincipalIon, partner.Likeness)
            .Times(EvidenceKind.Adducts, mass)
            .Times(EvidenceKind.Isotopes, envelope.Weight)
            .Times(EvidenceKind.Spectra, bySpectrum);
        found.Add(new Satellite(envelope with { Factors = factors }, gain));
    }

    /// <summary>A peak that could be another ion of the anchor's molecule.</summary>
    /// <param name="Weight">The factors that are the same for every formula.</param>
    /// <param name="Reach">The most that its isotopologues could add, over its worth alone.</param>
    private readonly record struct Partner(int Peak, int Ion, Likeness Likeness, double Weight, double Reach);
}
