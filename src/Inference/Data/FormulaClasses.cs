using Ionweave.Chemistry;
using Ionweave.Chemistry.Names;

namespace Ionweave.Inference.Data;

/// <summary>
/// Sorts formulas into classes, each of which learns its own presence rate. A database's halogenated drugs and its
/// many-isomer metabolites are present at very different rates, but which way round depends on the sample.
/// </summary>
internal static class FormulaClasses
{
    public const int Count = 5 * Compositions;

    private const int Compositions = 5;
    private const int UsualGrade = 3;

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
            2 => ", common metabolites",
            3 => ", usual in the built-in library",
            _ => ", rare in the built-in library",
        };

    public static int Of(Formula formula, int compounds)
    {
        var composition = 0;
        foreach (var atom in formula.Atoms)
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

        return composition + (Compositions * Standing(formula, compounds));
    }

    private static int Standing(Formula formula, int compounds) =>
        BuiltInLibrary.GradeOf(formula) switch
        {
            0 => compounds > 1 ? 1 : 0,
            _ when CommonMetabolites.Formulas.Contains(formula) => 2,
            >= UsualGrade => 3,
            _ => 4,
        };
}
