using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The factors of MS/MS spectra for one window's peaks. Each is 1 where there is no spectrum.</summary>
internal sealed class SpectrumFactors(Likelihood likelihood, JointDatabase database, SpectrumEvidence evidence)
{
    private readonly TimeWindow window = likelihood.Window;
    private readonly SpectrumFits? fits = likelihood.Window.Without.HasFlag(ModelParts.Spectra)
        ? null
        : WindowIndex.Of(likelihood.Window).Fits;
    private readonly Dictionary<int, double> bestRatios = [];
    private readonly List<MainIon> matches = [];

    public bool HasSpectrum(int peak) => fits is not null && window.Spectra!.Fragments[peak].Length > 0;

    public double OfIon(int peak, int formula, int ion) => WeighedAtoms(peak, formula, ion) is { } atoms ? OfAtoms(peak, atoms) : 1;

    /// <summary>
    /// A spectrum tells an ion's atoms, and not where they came from. So a fragment or a duplicate whose atoms are not known gains what the
    /// compound that it could pass for does.
    /// </summary>
    public double OfDerived(int peak, FeatureRole role, Formula? atoms) =>
        !HasSpectrum(peak) ? 1
        : atoms is not null ? OfAtoms(peak, atoms)
        : role is FeatureRole.Fragment or FeatureRole.Duplicate ? SpectrumEvidence.Factor(BestRatio(peak), 1)
        : 1;

    /// <summary>Adds the ion's probability to the purities that its spectrum points to.</summary>
    public void Count(int peak, int formula, int ion, double probability, double[][] purities)
    {
        if (WeighedAtoms(peak, formula, ion) is not { } atoms)
            return;
        var byPurity = fits!.Of(peak, atoms);
        var own = ClassOf(peak);
        var ratio = evidence.Ratio(own, byPurity);
        for (var purity = 0; purity < byPurity.Length; purity++)
            purities[own][purity] += probability * evidence.Shares[own][purity] * byPurity[purity] / ratio;
    }

    private int ClassOf(int peak) => window.Spectra!.ClassLimits.LowerBound(window.Peaks.LogIntensity[peak]);

    private double OfAtoms(int peak, Formula atoms) => SpectrumEvidence.Factor(Ratio(peak, atoms), BestRatio(peak));

    private double Ratio(int peak, Formula atoms) => evidence.Ratio(ClassOf(peak), fits!.Of(peak, atoms));

    /// <summary>Null unless the fragments would be singly charged and monoisotopic.</summary>
    private Formula? WeighedAtoms(int peak, int formula, int ion)
    {
        if (!HasSpectrum(peak))
            return null;
        var adduct = window.Ions[ion].Adduct;
        var molecule = database.Formulas[formula];
        var isPlain = adduct.ChargeCount == 1 && Math.Abs(adduct.ToMz(molecule.MonoisotopicMass) - window.Peaks.Mz[peak]) < 0.5;
        return isPlain && adduct.CanForm(molecule) ? adduct.IonFormula(molecule) : null;
    }

    /// <summary>Among the listed formulas whose principal ion the peak could be, and at least 1.</summary>
    private double BestRatio(int peak)
    {
        if (bestRatios.TryGetValue(peak, out var best))
            return best;
        best = 1;
        var reachPpm = Math.Min(window.Instrument.WindowPpm, Tuning.Derived.ReachSpreads * likelihood.AnchorSpreadPpm(peak));
        var (lowMz, highMz) = FormulaIndex.Window(likelihood.CalibratedMz[peak], reachPpm);
        database.Index.Find(lowMz, highMz, likelihood.PrincipalIon, matches);
        foreach (var match in matches)
        {
            if (WeighedAtoms(peak, match.Formula, likelihood.PrincipalIon) is { } atoms)
                best = Math.Max(best, Ratio(peak, atoms));
        }

        bestRatios[peak] = best;
        return best;
    }
}
