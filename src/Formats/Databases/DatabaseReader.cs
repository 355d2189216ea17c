using Ionweave.Chemistry;
using Ionweave.Formats.Text;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Databases;

internal sealed record SkippedRow(string Path, int Line, string Id, string Name, string Formula, string Reason);

internal sealed record Database(List<Compound> Compounds, List<SkippedRow> Skipped);

/// <summary>Reads a delimited compound list. Only the formula column is required; rows that cannot be used are set aside with a reason.</summary>
internal static class DatabaseReader
{
    public const double MaxMass = 10_000;

    private static readonly string[] FormulaKeys =
    [
        "formula",
        "molecularformula",
        "chemicalformula",
        "empiricalformula",
        "sumformula",
        "elementalformula",
        "molformula",
        "mf",
    ];
    private static readonly string[] NameKeys =
    [
        "name",
        "compoundname",
        "compound",
        "metabolitename",
        "metabolite",
        "commonname",
        "metaboliteidentification",
        "title",
    ];
    private static readonly string[] IdKeys =
    [
        "id",
        "compoundid",
        "identifier",
        "databaseidentifier",
        "accession",
        "hmdbid",
        "keggid",
        "cid",
    ];

    /// <summary>The built-in library of common metabolites.</summary>
    public static InputFile BuiltIn()
    {
        using var stream = typeof(DatabaseReader).Assembly.GetManifestResourceStream("common-metabolites.tsv")!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return new InputFile("built-in library", bytes);
    }

    /// <param name="rowIdPrefix">Goes before the row number that stands in for a missing id.</param>
    public static Database Read(InputFile file, string rowIdPrefix = "")
    {
        using var table = DelimitedTable.Open(
            file,
            header => header.Find(FormulaKeys) < 0 ? "the database has no formula column. Name it \"formula\"." : null
        );
        var (formulaColumn, nameColumn, idColumn) = (
            table.Header.Find(FormulaKeys),
            table.Header.Find(NameKeys),
            table.Header.Find(IdKeys)
        );
        var database = new Database([], []);
        var formulas = new Dictionary<string, (Formula? Formula, string Reason)>();
        var firstOfId = new Dictionary<string, (Formula Formula, int Line)>();
        for (var row = 1; table.MoveNext(); row++)
        {
            var hasId = !NumberStyle.IsMissing(table[idColumn]);
            var id = hasId ? table[idColumn].ToString() : $"{rowIdPrefix}{row}";
            var (name, written) = (table[nameColumn].ToString(), table[formulaColumn].ToString());
            if (!formulas.TryGetValue(written, out var parsed))
                formulas[written] = parsed = Parse(written);
            if (table.HasExtraCells)
                parsed = (null, "the row has more cells than the header; put names that hold the delimiter in quotes");
            if (parsed.Formula is not { } formula)
            {
                database.Skipped.Add(new SkippedRow(file.Path, table.Line, id, name, written, parsed.Reason));
                continue;
            }

            if (hasId && !firstOfId.TryAdd(id, (formula, table.Line)) && firstOfId[id] is var first && !first.Formula.Equals(formula))
            {
                throw table.Error(
                    $"the id {InputException.Quote(id)} is already used on line {first.Line}, for another formula. Make the ids unique."
                );
            }

            database.Compounds.Add(
                new Compound(
                    id,
                    name.Length > 0 ? name
                        : hasId ? id
                        : formula.ToString(),
                    formula
                )
            );
        }

        if (database.Compounds.Count > 0)
            return database;
        throw database.Skipped is [var skipped, ..]
            ? InputException.At(
                file.Path,
                skipped.Line,
                $"no row can be used. Here, with the formula {InputException.Quote(skipped.Formula)}: {skipped.Reason}. Write formulas like C6H12O6."
            )
            : new InputException($"{file.Path} has a header but no compounds. Add some, or leave out --db to use the built-in library.");
    }

    private static (Formula? Formula, string Reason) Parse(string written)
    {
        if (written != "Na" && NumberStyle.IsMissing(written))
            return (null, "it has no formula");
        try
        {
            var formula = NeutralForm.Of(written);
            return formula.MonoisotopicMass <= MaxMass ? (formula, "") : (null, $"it is heavier than the limit of {MaxMass:N0} Da");
        }
        catch (FormatException error)
        {
            return (null, error.Message);
        }
    }
}
