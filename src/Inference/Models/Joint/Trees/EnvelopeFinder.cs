using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>What a peak and its isotopologues weigh without an instance of their own that has a formula or other ions.</summary>
/// <param name="Worth">As background, a lone unknown ion or isotopologues. An instance that takes the peak must outweigh this.</param>
/// <param name="AsIsotopologue">The part of that as isotopologues of a stronger peak, whatever that one is.</param>
/// <param name="IsotopeCeiling">About the most that the isotopologues could add to any formula of the usual elements.</param>
internal readonly record struct Standalone(double Worth, double AsIsotopologue, double IsotopeCeiling);

/// <summary>Finds and weighs the isotopologues beside a main peak, for a formula's ion or for an unknown one.</summary>
internal sealed class EnvelopeFinder
{
    private static readonly double RareLogRatio = Math.Log(IonMatcher.MinCandidateAbundance);

    private readonly TimeWindow window;
    private readonly Likelihood likelihood;
    private readonly IsotopeSlots slots;
    private readonly Adduct bare;
    private readonly List<IsotopeOption> options = [];
    private readonly Standalone[] standalone;

    // Ions with the same charge and no isotopes of their own give an unknown compound the same envelope.
    private readonly int[] lookAlikeIon;
    private readonly Envelope[]?[] unknownEnvelopes;

    public EnvelopeFinder(Likelihood likelihood, DerivedPeaks derived)
        : this(likelihood, new Standalone[likelihood.Window.Peaks.Count])
    {
        // Strongest first, so that what a peak weighs as an isotopologue is known by its turn.
        for (var peak = 0; peak < standalone.Length; peak++)
            WeighAlone(peak, derived.OddsOf(peak));
    }

    private EnvelopeFinder(Likelihood likelihood, Standalone[] standalone)
    {
        window = likelihood.Window;
        this.likelihood = likelihood;
        slots = new IsotopeSlots(window.Instrument);
        bare = Adduct.Bare(window.Ions[0].Adduct.Polarity);
        this.standalone = standalone;
        var looks = Array.ConvertAll(window.Ions, ion =>
            (ion.Adduct.Charge, ion.Adduct.Change.Count("Cl") > 0, ion.Adduct.Change.Count("K") > 0)
        );
        lookAlikeIon = Array.ConvertAll(looks, look => Array.IndexOf(looks, look));
        unknownEnvelopes = new Envelope[]?[window.Ions.Length];
    }

    /// <summary>One for another thread. The two share what was found of every peak at the start, which no longer changes.</summary>
    public EnvelopeFinder Fork()
    {
        var fork = new EnvelopeFinder(likelihood, standalone);
        var principal = lookAlikeIon[likelihood.PrincipalIon];
        fork.unknownEnvelopes[principal] = unknownEnvelopes[principal];
        return fork;
    }

    public bool LooksPrincipal(int ion) => lookAlikeIon[ion] == lookAlikeIon[likelihood.PrincipalIon];

    public Envelope OfFormula(int main, int ion, Formula formula) => Find(main, ion, formula, window.Ions[ion].Adduct, 0);

    /// <summary>Of a singly charged ion whose atoms are known, although it is no ion of a listed formula.</summary>
    public Envelope OfAtoms(int main, Formula atoms) => Find(main, -1, atoms, bare, 0);

    /// <summary>Likewise for atoms that only stand in for an unknown's.</summary>
    public Envelope Halogenated(int main, Formula standIn) => Find(main, -1, standIn, bare, Tuning.Laws.HalogenDoubt);

    public Envelope OfUnknown(int main, int ion)
    {
        ref var envelope = ref (unknownEnvelopes[lookAlikeIon[ion]] ??= new Envelope[window.Peaks.Count])[main];
        if (envelope.Isotopes is not null)
            return envelope;
        var mz = likelihood.CalibratedMz[main];
        var expected = slots.OfUnknown(mz, window.Ions[ion].Adduct, likelihood.MinVisibleAbundance(main));
        envelope = FindIsotopologues(main, ion, IsotopeLabel.Monoisotopic, mz, expected);
        if (LooksPrincipal(ion))
        {
            var ceiling = 1.0;
            foreach (var option in envelope.Isotopes)
                ceiling *= 1 + (option.Weight * Tuning.Pruning.FormulaSharpness / expected[option.Slot].Share);
            standalone[main] = standalone[main] with { IsotopeCeiling = ceiling };
        }

        return envelope;
    }

    public Standalone Alone(int peak) => standalone[peak];

    private Envelope Find(int main, int ion, Formula formula, Adduct adduct, double ratioDoubt)
    {
        var expected = slots.OfFormula(formula, adduct, likelihood.MinVisibleAbundance(main), out var mainPeak);
        ratioDoubt += window.Instrument.HasIsotopologues ? 0 : Tuning.Laws.LeftoverDoubt;
        for (var s = 0; ratioDoubt > 0 && s < expected.Count; s++)
            expected[s] = expected[s] with { RatioDoubt = expected[s].RatioDoubt + ratioDoubt };
        return FindIsotopologues(main, ion, mainPeak.Label, mainPeak.Mass, expected);
    }

    private void WeighAlone(int main, double derivedOdds)
    {
        var envelope = OfUnknown(main, likelihood.PrincipalIon);
        standalone[main] = standalone[main] with
        {
            Worth = 1 + standalone[main].AsIsotopologue + ((likelihood.UnknownOdds(main) + derivedOdds) * envelope.Total),
        };
        var bare = likelihood.UnknownOdds(main) * envelope.Weight;
        foreach (var option in envelope.Isotopes)
        {
            if (option.Peak < main)
                continue;
            var asIsotopologue = Tuning.Pruning.IsotopologueShare * bare / (1 + bare) * WeightWithItsOwn(envelope, option);
            if (asIsotopologue > standalone[option.Peak].AsIsotopologue)
                standalone[option.Peak] = standalone[option.Peak] with { AsIsotopologue = asIsotopologue };
        }
    }

    /// <summary>What an envelope loses with an option, if that peak takes along those that would be its own isotopologues.</summary>
    private double WeightWithItsOwn(in Envelope envelope, in IsotopeOption option)
    {
        var weight = option.Weight;
        var rest = 1.0;
        var own = OfUnknown(option.Peak, likelihood.PrincipalIon).Isotopes;
        foreach (var other in envelope.Isotopes)
        {
            if (other.Slot == option.Slot)
            {
                rest += other.Peak == option.Peak ? 0 : other.Weight;
                continue;
            }

            // At most as much as it is worth to that peak, so that the weight grows by no more than what it is compared with.
            foreach (var taken in own)
                weight *= taken.Peak == other.Peak ? 1 + Math.Min(other.Weight, taken.Weight) : 1;
        }

        return weight / rest;
    }

    /// <param name="shiftMz">By which the main peak's true m/z exceeds its measured one.</param>
    public Envelope FindIsotopologues(
        int main,
        int ion,
        IsotopeLabel label,
        double theoreticalMz,
        List<IsotopeSlot> expected,
        double shiftMz = 0
    )
    {
        double allMissing = 1;
        double fillings = 1;
        options.Clear();
        for (var s = 0; s < expected.Count; s++)
        {
            var slot = expected[s] with { MzShift = expected[s].MzShift + shiftMz };
            var missing = likelihood.IsotopologueMissing(main, slot);
            allMissing *= missing;
            var mz = likelihood.CalibratedMz[main] + slot.MzShift;
            var slotTotal = 1.0;
            foreach (var peak in likelihood.Index.Near(mz, window.Instrument.WindowPpm))
            {
                if (peak == main || !likelihood.IsWithinReach(peak, main, mz))
                    continue;
                var factors = likelihood.Isotopologue(peak, main, slot, missing);
                var option = new IsotopeOption(peak, s, slot.Label, expected[s].MzShift, factors, slot.LogRatio < RareLogRatio);
                if (option.Weight < Tuning.Pruning.MinIsotopologueOdds)
                    continue;
                options.Add(option);
                slotTotal += option.Weight;
            }

            fillings *= slotTotal;
        }

        return new Envelope(
            main,
            ion,
            label,
            theoreticalMz,
            Factors.Of(EvidenceKind.Isotopes, allMissing),
            options.Count > 0 ? [.. options] : [],
            fillings
        );
    }
}
