using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Weighs a window's peaks as duplicates, side peaks, salt clusters and dimers of two compounds.</summary>
internal sealed class ArtefactFinder(Likelihood likelihood, DerivedPeaks found)
{
    private readonly TimeWindow window = likelihood.Window;
    private readonly double[] mz = likelihood.CalibratedMz;
    private readonly double[] levels = likelihood.Window.Peaks.LogIntensity;

    public void AddDuplicates()
    {
        for (var parent = 0; parent < mz.Length; parent++)
        {
            found.AddTrial(DerivedModel.Duplicate, parent, 1);
            foreach (var peak in likelihood.Index.Near(mz[parent], window.Instrument.WindowPpm))
            {
                if (peak <= parent || !likelihood.IsWithinReach(peak, parent, mz[parent]))
                    continue;
                var density = Density(peak, parent, mz[parent]) / Tuning.Derived.ResolvedShare;
                Add(peak, new Origin(FeatureRole.Duplicate, DerivedModel.Duplicate, parent), parent, density);
            }
        }
    }

    public void AddSidePeaks()
    {
        var reach = Tuning.Derived.SideReachMz;
        for (
            var parent = 0;
            parent < mz.Length && levels[parent] >= window.Instrument.WeakLogIntensity + Tuning.Derived.MinSideParent;
            parent++
        )
        {
            found.AddTrial(DerivedModel.SidePeak, parent, 1);
            foreach (var peak in likelihood.Index.Around(mz[parent] - reach, mz[parent] + reach))
            {
                if (peak > parent && Math.Abs(mz[peak] - mz[parent]) <= reach && CoElute(peak, parent))
                    Add(peak, new Origin(FeatureRole.SidePeak, DerivedModel.SidePeak, parent), parent, mz[peak] * 1e-6 / (2 * reach));
            }
        }
    }

    /// <summary>A salt is weighed as a formula's anchor is. </summary>
    public void AddSalts()
    {
        var salts = SaltClusters.Of(window.Ions[0].Adduct.Polarity);
        var lowest = mz.Min();
        var highest = mz.Max();
        for (var s = 0; s < salts.Length; s++)
        {
            var origin = new Origin(FeatureRole.Cluster, (short)(DerivedModel.FirstSalt + salts[s].Series), s);
            found.Trials[origin.Rate] += salts[s].Mz >= lowest && salts[s].Mz <= highest ? salts[s].Share * window.RunShare : 0;
            foreach (var peak in likelihood.Index.Near(salts[s].Mz, window.Instrument.WindowPpm))
            {
                if (Math.Abs(likelihood.ErrorPpm(peak, salts[s].Mz)) <= window.Instrument.WindowPpm)
                    found.Add(peak, origin, salts[s].Share * likelihood.AnchorMass(peak, salts[s].Mz), salts[s].Atoms);
            }
        }
    }

    /// <summary>
    /// Of two strong compounds that co-elute, as the principal ion. An unknown compound's anchor is taken to be that too.
    /// </summary>
    public void AddDimers(ParentIon[] parents)
    {
        var tuning = Tuning.Derived;
        var principal = window.Ions[likelihood.PrincipalIon].Adduct;
        (int Peak, double Mass)[] monomers =
        [
            .. from parent in parents
            where levels[parent.Peak] >= window.Instrument.WeakLogIntensity + tuning.MinMonomerLevel
            group parent by parent.Peak into readings
            where readings.Sum(reading => reading.Probability) >= tuning.MinMonomer
            let ion = readings.MaxBy(reading => reading.Probability).Ion
            select (readings.Key, (ion < 0 ? principal : window.Ions[ion].Adduct).ToNeutralMass(mz[readings.Key])),
        ];
        foreach (var (place, (weaker, mass)) in monomers.Index())
        {
            var partners = monomers.Take(place).Where(other => CoElute(weaker, other.Peak)).Take(tuning.MaxPartners);
            foreach (var (stronger, otherMass) in partners)
            {
                found.AddTrial(DerivedModel.Dimer, weaker, 1);
                var expected = principal.ToMz(mass + otherMass);
                foreach (var peak in likelihood.Index.Near(expected, window.Instrument.WindowPpm))
                {
                    if (peak > weaker && likelihood.IsWithinReach(peak, weaker, expected))
                        Add(peak, new Origin(FeatureRole.Cluster, DerivedModel.Dimer, stronger), weaker, Density(peak, weaker, expected));
                }
            }
        }
    }

    private bool CoElute(int peak, int parent) => Math.Abs(likelihood.SecondsApart(peak, parent)) <= likelihood.DerivedReachSeconds(peak);

    private double Density(int peak, int parent, double expectedMz) =>
        StudentT.Density(likelihood.ErrorPpm(peak, expectedMz), likelihood.DistanceSpreadPpm(peak, parent));

    private void Add(int peak, Origin origin, int parent, double perPpm) =>
        found.Add(peak, origin, perPpm * likelihood.Derived(origin.Rate, peak, parent));
}
