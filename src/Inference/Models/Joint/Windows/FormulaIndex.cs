using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>A formula, with the m/z of the most abundant isotopologue of one of its ions.</summary>
internal readonly record struct MainIon(int Formula, double Mz);

internal enum FormulaKind : byte
{
    /// <summary>The main peak of each of its ions is the monoisotopic one.</summary>
    Plain,

    /// <summary>The main peak of some ion may be a heavier isotopologue.</summary>
    Shifting,

    /// <summary>It has isotopes that no unknown compound is expected to show, such as selenium's or boron's.</summary>
    Exotic,
}

/// <summary>
/// Finds the formulas whose ion has its main peak at an m/z. A large database matches each peak hundreds of times, which is
/// cheaper to look up again than to store. It reads only flat arrays, since the formulas lie far apart in memory.
/// </summary>
internal sealed class FormulaIndex
{
    // From this abundance of one substitution on, the monoisotopic peak need not be the main one.
    private const double ShiftingAbundance = 0.99;

    private readonly Adduct[] adducts;
    private readonly double[] masses;
    private readonly float[] substitutions;
    private readonly MzIndex byMass;
    private readonly (MainIon[] Ions, MzIndex Index)[] shifted;

    public FormulaIndex(Formula[] formulas, IonType[] ions)
    {
        adducts = Array.ConvertAll(ions, ion => ion.Adduct);
        masses = new double[formulas.Length];
        substitutions = new float[formulas.Length];
        Kinds = new FormulaKind[formulas.Length];
        var found = Array.ConvertAll(ions, _ => new List<MainIon>());
        for (var f = 0; f < formulas.Length; f++)
            Add(f, formulas[f], found);
        byMass = new MzIndex(masses, binsPerPeak: 4);
        shifted = Array.ConvertAll(found, list => (list.ToArray(), new MzIndex([.. list.Select(main => main.Mz)], binsPerPeak: 2)));
    }

    public FormulaKind[] Kinds { get; }

    /// <summary>The range of theoretical m/z from which a peak lies within the tolerance.</summary>
    public static (double LowMz, double HighMz) Window(double mz, double tolerancePpm) =>
        (mz / (1 + (tolerancePpm * 1e-6)), mz / (1 - (tolerancePpm * 1e-6)));

    /// <summary>Replaces the list's content. It does not ask whether a formula has the atoms that the ion loses.</summary>
    public void Find(double lowMz, double highMz, int ion, List<MainIon> matches)
    {
        matches.Clear();
        var adduct = adducts[ion];
        var low = adduct.ToNeutralMass(lowMz);
        var high = adduct.ToNeutralMass(highMz);
        foreach (var f in byMass.Around(low, high))
        {
            if (masses[f] >= low && masses[f] <= high && !MayShift(f, adduct))
                matches.Add(new MainIon(f, adduct.ToMz(masses[f])));
        }

        var (ions, index) = shifted[ion];
        foreach (var i in index.Around(lowMz, highMz))
        {
            if (ions[i].Mz >= lowMz && ions[i].Mz <= highMz)
                matches.Add(ions[i]);
        }
    }

    private void Add(int f, Formula formula, List<MainIon>[] found)
    {
        masses[f] = formula.MonoisotopicMass;
        substitutions[f] = (float)formula.StrongestSubstitution;
        for (var ion = 0; ion < adducts.Length; ion++)
        {
            if (!MayShift(f, adducts[ion]))
                continue;
            Kinds[f] = FormulaKind.Shifting;
            if (adducts[ion].CanForm(formula))
                found[ion].Add(new MainIon(f, adducts[ion].MainMz(formula)));
        }

        if (formula.HasUnusualIsotopes)
            Kinds[f] = FormulaKind.Exotic;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayShift(int formula, Adduct adduct) =>
        (adduct.Molecules * substitutions[formula]) + adduct.Change.StrongestSubstitution >= ShiftingAbundance;
}
