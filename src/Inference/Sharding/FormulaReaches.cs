using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Sharding;

/// <summary>How far the isotope patterns of a database reach. The first task in a process finds it for the others.</summary>
internal sealed class FormulaReaches
{
    private static readonly ConditionalWeakTable<FormulaTable, Lazy<FormulaReaches>> Known = [];

    private FormulaReaches(FormulaTable formulas)
    {
        Outlines = new PatternOutline[formulas.Count];
        for (var f = 0; f < Outlines.Length; f++)
        {
            Outlines[f] = PatternOutline.Of(formulas[f]);
            StrongestSubstitution = Math.Max(StrongestSubstitution, Outlines[f].StrongestSubstitution);
        }
    }

    public PatternOutline[] Outlines { get; }

    /// <summary>Of any formula.</summary>
    public double StrongestSubstitution { get; }

    public static FormulaReaches Of(FormulaTable formulas) => Known.GetValue(formulas, _ => new(() => new FormulaReaches(formulas))).Value;
}
