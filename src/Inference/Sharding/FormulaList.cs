using System.Runtime.CompilerServices;
using Ionweave.Chemistry;

namespace Ionweave.Inference.Sharding;

/// <summary>What matching reads of a database again and again. The first task in a process finds it for the others.</summary>
internal sealed class FormulaList
{
    private static readonly ConditionalWeakTable<Formula[], Lazy<FormulaList>> Known = [];

    private FormulaList(Formula[] formulas)
    {
        Formulas = formulas;
        Masses = new double[formulas.Length];
        for (var f = 0; f < formulas.Length; f++)
        {
            Masses[f] = formulas[f].MonoisotopicMass;
            StrongestSubstitution = Math.Max(StrongestSubstitution, formulas[f].StrongestSubstitution);
        }
    }

    public Formula[] Formulas { get; }

    public double[] Masses { get; }

    /// <summary>Of any formula.</summary>
    public double StrongestSubstitution { get; }

    /// <param name="formulas">By ascending mass.</param>
    public static FormulaList Of(Formula[] formulas) => Known.GetValue(formulas, _ => new(() => new FormulaList(formulas))).Value;
}
