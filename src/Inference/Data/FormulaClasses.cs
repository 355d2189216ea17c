using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>
/// Sorts formulas into classes, each of which learns its own presence rate. A database's halogenated drugs and its
/// many-isomer metabolites are present at very different rates, but which way round depends on the sample.
/// </summary>
internal static class FormulaClasses
{
    public const int Count = 3 * Compositions;

    private const int Compositions = 5;

    public static string Name(int formulaClass) =>
        (formulaClass % Compositions) switch
        {
            0 => "CHO",
            1 => "with N",
            2 => "with P",
            3 => "with S",
            _ => "with other elements",
        }
        + (formulaClass / Compositions) switch
        {
            0 => "",
            1 => ", several compounds",
            _ => ", common metabolites",
        };

    public static int Of(Candidate candidate)
    {
        var composition = 0;
        foreach (var atom in candidate.Formula.Atoms)
        {
            composition = Math.Max(
                composition,
                atom.Element.BaseSymbol switch
                {
                    ['C' or 'H' or 'O'] => 0,
                    ['N'] => 1,
                    ['P'] => 2,
                    ['S'] => 3,
                    _ => 4,
                }
            );
        }

        return composition
            + (
                Compositions
                * (
                    CommonMetabolites.Formulas.Contains(candidate.Formula) ? 2
                    : candidate.Compounds.Length > 1 ? 1
                    : 0
                )
            );
    }
}
