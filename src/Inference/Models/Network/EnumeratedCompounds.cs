using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Network;

internal static class EnumeratedCompounds
{
    /// <summary>The listed compounds, and one named by its formula for each enumerated formula that they lack.</summary>
    public static CompoundTable Merge(CompoundTable listed, Formula[] formulas, bool keepsAllListed)
    {
        var enumerated = formulas.ToHashSet();
        var compounds = keepsAllListed ? listed : CompoundTable.Of(listed.Where(compound => enumerated.Contains(compound.Formula)));
        enumerated.ExceptWith(compounds.Select(compound => compound.Formula));
        return CompoundTable.Join([
            compounds,
            CompoundTable.Of(formulas.Where(enumerated.Contains).Select(f => new Compound(f.ToString(), f.ToString(), f))),
        ]);
    }
}
