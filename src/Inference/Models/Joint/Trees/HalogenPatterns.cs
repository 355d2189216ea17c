using Ionweave.Chemistry;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// Stand-in formulas for an unknown compound with several atoms of chlorine or bromine, whose main peak may be any of its pattern.
/// </summary>
internal static class HalogenPatterns
{
    // Between 37Cl and 81Br; and the least height, against the main peak, of the next peak of any such pattern.
    private const double StepMz = 1.9975;
    private const double MinNeighbour = 0.4;

    private static readonly Formula Skeleton = Formula.Parse("CH");
    private static readonly Formula Heteroatoms = Formula.Parse("NO2");
    private static readonly Formula[] Halogens =
    [
        .. from chlorines in Enumerable.Range(0, Tuning.Laws.MaxChlorines + 1)
        from bromines in Enumerable.Range(0, Tuning.Laws.MaxBromines + 1)
        where chlorines + bromines >= 2
        select Formula.Combine(Formula.Parse("Cl"), chlorines, Formula.Parse("Br"), bromines),
    ];

    /// <summary>None, unless a co-eluting peak of comparable height lies one step away.</summary>
    public static IEnumerable<Formula> For(int peak, Likelihood likelihood)
    {
        var mz = likelihood.CalibratedMz[peak];
        if (!HasNeighbour(peak, mz + StepMz, likelihood) && !HasNeighbour(peak, mz - StepMz, likelihood))
            return [];
        return
        [
            .. from halogens in Halogens
            let carbons = (int)((mz - halogens.MonoisotopicMass - Heteroatoms.MonoisotopicMass) / Tuning.Laws.DaPerHalogenatedCarbon)
            where carbons > 0
            select Formula.Combine(halogens + Heteroatoms, 1, Skeleton, carbons),
        ];
    }

    private static bool HasNeighbour(int peak, double mz, Likelihood likelihood)
    {
        var levels = likelihood.Window.Peaks.LogIntensity;
        foreach (var other in likelihood.Index.Near(mz, likelihood.Window.Instrument.WindowPpm))
        {
            if (other > peak && levels[other] >= levels[peak] + Math.Log(MinNeighbour) && likelihood.IsWithinReach(other, peak, mz))
                return true;
        }

        return false;
    }
}
