using Ionweave.Chemistry.Lipids;

namespace Ionweave.Chemistry.Names;

/// <summary>The database of a user who names none, and the judge of which isomers of any database are common.</summary>
internal static class BuiltInLibrary
{
    private const int ContaminantGrade = 3;

    private static readonly LibraryEntry[] Listed = [.. CommonMetabolites.All, .. LibraryEntry.ReadAll("further-metabolites.tsv")];

    // Contaminants are not searched for, but in a user's database they are likelier than their isomers.
    private static readonly ILookup<Formula, LibraryEntry> ListedByFormula = Contaminants
        .All.Where(one => !one.IsAlsoMetabolite)
        .Select(one => new LibraryEntry("", one.Name, one.Formula, ContaminantGrade, []))
        .Concat(Listed)
        .ToLookup(entry => entry.Formula);

    private static readonly Dictionary<Formula, int> BestGrades = FindBestGrades();

    /// <summary>The listed metabolites, and then the lipids that they do not cover.</summary>
    public static IEnumerable<LibraryEntry> Entries =>
        Listed.Concat(
            CommonLipids
                .Grades.Where(lipid => !IsListed(lipid.Key))
                .Select(lipid => new LibraryEntry(IdOf(lipid.Key), lipid.Key.ToString(), lipid.Key.ToFormula(), (int)lipid.Value, []))
        );

    /// <summary>The grade of the formula's commonest compound, or 0.</summary>
    public static int GradeOf(Formula formula) => BestGrades.GetValueOrDefault(formula);

    /// <summary>
    /// That of the listed compound of this formula and name, or 0. The other stereoisomer of a listed compound has the lowest grade.
    /// </summary>
    /// <param name="name">May hold several, between semicolons or bars.</param>
    public static int GradeOf(string name, Formula formula)
    {
        if (!ListedByFormula.Contains(formula))
            return 0;
        var keys = Array.ConvertAll(name.Split(';', '|'), NameKey.Of);
        return ListedByFormula[formula].Max(entry => keys.Max(key => GradeOf(key, entry)));
    }

    private static int GradeOf(NameKey key, LibraryEntry entry) =>
        Array.FindAll(entry.Keys, own => own.Text == key.Text) is not [_, ..] alike ? 0
        : Array.Exists(alike, key.Contradicts) ? 1
        : entry.Grade;

    private static bool IsListed(SumComposition lipid) =>
        ListedByFormula[lipid.ToFormula()]
            .Any(entry => lipid.Class.HasTrivialNames || SumComposition.Of(entry.Name, entry.Formula) == lipid);

    private static string IdOf(SumComposition lipid) => "IW_" + string.Join('_', lipid.ToString().Split(' ', ':', ';'));

    private static Dictionary<Formula, int> FindBestGrades()
    {
        var best = new Dictionary<Formula, int>();
        var lipids = CommonLipids.Grades.Select(lipid => (lipid.Key.ToFormula(), (int)lipid.Value));
        foreach (var (formula, grade) in Listed.Select(entry => (entry.Formula, entry.Grade)).Concat(lipids))
            best[formula] = Math.Max(grade, best.GetValueOrDefault(formula));
        return best;
    }
}
