using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>The further readings of a very strong peak, which the detector may have saturated or whose pattern may be distorted.</summary>
internal sealed class DamagedEnvelopes(Likelihood likelihood, EnvelopeFinder envelopes)
{
    private readonly TimeWindow window = likelihood.Window;
    private readonly IsotopeSlots slots = new(likelihood.Window.Instrument);

    /// <summary>
    /// The envelope if the detector clipped and shifted the main peak, whose true m/z and height then follow from its strongest
    /// isotopologue; null if that is missing or too weak. Its weight has the main peak's own m/z and height in place of that one's.
    /// </summary>
    public Envelope? Saturated(int main, int ion, Formula formula, out double shiftMz)
    {
        shiftMz = 0;
        var expected = slots.OfFormula(formula, window.Ions[ion].Adduct, likelihood.MinVisibleAbundance(main), out var mainPeak);
        if (expected is not [var first, ..])
            return null;
        var mz = mainPeak.Mass + first.MzShift;
        var guide = likelihood
            .Index.Near(mz, window.Instrument.WindowPpm)
            .ToArray()
            .Where(peak => peak > main && likelihood.IsWithinReach(peak, main, mz))
            .DefaultIfEmpty(-1)
            .Min();
        var clipping = guide < 0 ? 0 : likelihood.Comparer.Profiles.LogRatio(guide, main) - first.LogRatio;
        if (clipping <= 0)
            return null;
        shiftMz = likelihood.CalibratedMz[guide] - first.MzShift - likelihood.CalibratedMz[main];
        for (var s = 0; s < expected.Count; s++)
            expected[s] = expected[s] with { LogRatio = expected[s].LogRatio + clipping };
        var envelope = envelopes.FindIsotopologues(main, ion, mainPeak.Label, mainPeak.Mass, expected, shiftMz);
        return envelope with { Factors = envelope.Factors.Times(EvidenceKind.Isotopes, likelihood.Saturation(guide, first, clipping)) };
    }

    /// <summary>The envelope of a very strong peak whose pattern the instrument or the peak picker has damaged.</summary>
    public Envelope Distorted(int main, int ion, Formula formula)
    {
        var laws = Tuning.Laws;
        var expected = slots.OfFormula(formula, window.Ions[ion].Adduct, likelihood.MinVisibleAbundance(main), out var mainPeak);
        foreach (ref var slot in CollectionsMarshal.AsSpan(expected))
        {
            // A damaged pattern still has its commonest isotopologues, such as chlorine's.
            slot = slot with
            {
                Share = slot.LogRatio < Math.Log(0.1) ? laws.DistortedPresence : 1,
                RatioDoubt = slot.RatioDoubt + laws.DistortedRatioDoubt,
                MzDoubt = slot.MzDoubt + (mainPeak.Mass * laws.DistortedPpm * 1e-6),
            };
        }

        var envelope = envelopes.FindIsotopologues(main, ion, mainPeak.Label, mainPeak.Mass, expected);
        return envelope with { Factors = envelope.Factors.Times(EvidenceKind.Isotopes, laws.SaturatedShare) };
    }
}
