using Ionweave.Chemistry;

namespace Ionweave.Inference.Studies.Decoys;

/// <summary>Formulas that a sample's spectra may really hold, and that would therefore be no true decoys.</summary>
internal static class Suspects
{
    private static readonly Formula[] Losses = [Formula.Empty, .. "H2O NH3 CO2 CH2O2".Split(' ').Select(Formula.Parse)];

    /// <summary>The compounds, and what is left of them after the commonest losses in the source.</summary>
    public static IEnumerable<Formula> Of(IEnumerable<Formula> compounds) =>
        compounds.SelectMany(compound => Losses.Select(loss => compound - loss)).Where(formula => !formula.HasNegativeCount);
}
