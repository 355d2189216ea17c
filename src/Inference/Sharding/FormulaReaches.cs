using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>How far the isotope patterns of a database reach. The first task in a process finds it for the others.</summary>
internal sealed class FormulaReaches
{
    private static readonly ConditionalWeakTable<FormulaTable, Lazy<FormulaReaches>> Known = [];

    private FormulaReaches(FormulaTable formulas)
    {
        Outlines = Arrays.InParallel(formulas.Count, f => PatternOutline.Of(formulas[f]));
        StrongestSubstitution = Outlines.Select(outline => outline.StrongestSubstitution).DefaultIfEmpty().Max();
    }

    public PatternOutline[] Outlines { get; }

    /// <summary>Of any formula.</summary>
    public double StrongestSubstitution { get; }

    public static FormulaReaches Of(FormulaTable formulas) => Known.GetValue(formulas, _ => new(() => new FormulaReaches(formulas))).Value;
}
