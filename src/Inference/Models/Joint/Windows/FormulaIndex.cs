using System.Collections;
using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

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
/// cheaper to look up again than to store. It reads only flat arrays, and unpacks no formula.
/// </summary>
internal sealed class FormulaIndex
{
    // From this abundance of one substitution on, the monoisotopic peak need not be the main one.
    private const double ShiftingAbundance = 0.99;

    // A multiple of the bits in a word, so that no two threads write to one.
    private const int FormulasPerStep = 8192;

    private readonly Adduct[] adducts;
    private readonly Ascending byMass;
    private readonly float[] substitutions;
    private readonly (Ascending Mz, int[] Formulas)[] shifted;

    // For each ion and formula; null for an ion that loses no atom.
    private readonly BitArray?[] canForm;

    /// <param name="formulas">By ascending mass.</param>
    public FormulaIndex(FormulaTable formulas, IonType[] ions)
    {
        adducts = Array.ConvertAll(ions, ion => ion.Adduct);
        substitutions = new float[formulas.Count];
        Kinds = new FormulaKind[formulas.Count];
        canForm = Array.ConvertAll(adducts, adduct => adduct.Change.HasNegativeCount ? new BitArray(formulas.Count) : null);
        var masses = new double[formulas.Count];
        var blocks = Cores.Map((formulas.Count + FormulasPerStep - 1) / FormulasPerStep, block =>
        {
            var found = Array.ConvertAll(ions, _ => new List<MainIon>());
            for (var f = block * FormulasPerStep; f < Math.Min(formulas.Count, (block + 1) * FormulasPerStep); f++)
            {
                var formula = formulas[f];
                masses[f] = formula.MonoisotopicMass;
                Add(f, formula, found);
            }

            return found;
        });
        byMass = new Ascending(masses);
        shifted = Cores.Map(ions.Length, ion =>
        {
            MainIon[] all = [.. blocks.SelectMany(found => found[ion])];
            var mz = Array.ConvertAll(all, main => main.Mz);
            var order = Arrays.SortOrder(mz);
            return (new Ascending(mz.At(order)), Array.ConvertAll(order, i => all[i].Formula));
        });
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
        var masses = byMass.Values;
        var high = adduct.ToNeutralMass(highMz);
        for (var f = byMass.FirstFrom(adduct.ToNeutralMass(lowMz)); f < masses.Length && masses[f] <= high; f++)
        {
            if (!MayShift(f, adduct))
                matches.Add(new MainIon(f, adduct.ToMz(masses[f])));
        }

        var (index, formulas) = shifted[ion];
        for (var i = index.FirstFrom(lowMz); i < formulas.Length && index.Values[i] <= highMz; i++)
            matches.Add(new MainIon(formulas[i], index.Values[i]));
    }

    /// <summary>As <see cref="Adduct.CanForm"/>, for a formula that matches a peak.</summary>
    public bool CanForm(int formula, int ion) => canForm[ion]?[formula] ?? true;

    private void Add(int f, Formula formula, List<MainIon>[] found)
    {
        substitutions[f] = (float)formula.StrongestSubstitution;
        for (var ion = 0; ion < adducts.Length; ion++)
        {
            canForm[ion]?[f] = adducts[ion].CanForm(formula);
            if (!MayShift(f, adducts[ion]))
                continue;
            Kinds[f] = FormulaKind.Shifting;
            if (CanForm(f, ion))
                found[ion].Add(new MainIon(f, adducts[ion].MainMz(formula)));
        }

        if (formula.HasUnusualIsotopes)
            Kinds[f] = FormulaKind.Exotic;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayShift(int formula, Adduct adduct) =>
        (adduct.Molecules * substitutions[formula]) + adduct.Change.StrongestSubstitution >= ShiftingAbundance;
}
