using Ionweave.Formats.Text;

namespace Ionweave.Formats.Databases;

/// <summary>What the start of a table says of all its rows.</summary>
/// <param name="HeaderLines">With any titles above it.</param>
internal sealed record TableOutline(CompoundFields Fields, char Delimiter, int HeaderLines);

/// <summary>Reads the rows of a delimited table or a workbook as a database's records.</summary>
internal static class TableRecords
{
    private static readonly string[] IonKeys = ["mz", "masstocharge", "precursormz", "adduct", "ion", "polarity", "ionmode", "mode", "z"];

    public static Database Read(InputFile file, DatabaseSettings settings, CompoundList list)
    {
        using var table = Open(file, settings);
        var hasRow = table.MoveNext(allowRowNames: HasRowNames(file, table.Header, settings));
        return list.Finish(file.IsWorkbook ? "workbook" : "table", Fill(table, hasRow, settings, list));
    }

    /// <summary>Null where the rows have names without a header, which a part of the table might not show.</summary>
    public static TableOutline? Outline(InputFile file, DatabaseSettings settings)
    {
        using var table = Open(file, settings);
        var fields = FieldsOf(table, settings);
        fields.UsesOf(table.Header);
        return HasRowNames(file, table.Header, settings) ? null : new TableOutline(fields, table.Delimiter, table.HeaderLine);
    }

    /// <exception cref="InputException">The part ends inside a quoted cell, among other faults.</exception>
    public static (CompoundFields Fields, int Lines) FillWithPart(InputFile part, DatabaseSettings settings, CompoundList list)
    {
        using var table = Open(part, settings);
        var fields = Fill(table, table.MoveNext(), settings, list);
        return table.IsInsideQuotes ? throw table.Error("a quote is not closed.") : (fields, table.LinesBelowHeader);
    }

    private static DelimitedTable Open(InputFile file, DatabaseSettings settings) =>
        DelimitedTable.Open(file, header => Lack(settings, header));

    private static CompoundFields FieldsOf(DelimitedTable table, DatabaseSettings settings) =>
        new(settings, findsTimes: true, describesIons: table.Header.Find(IonKeys) >= 0);

    private static CompoundFields Fill(DelimitedTable table, bool hasRow, DatabaseSettings settings, CompoundList list)
    {
        var record = new CompoundRecord(FieldsOf(table, settings));
        var used = record.Fields.UsesOf(table.Header).Index().Where(column => column.Item.Length > 0).ToArray();
        for (; hasRow; hasRow = table.MoveNext())
        {
            record.Start(table.Line);
            foreach (var (column, uses) in used)
                record.Offer(uses, table[column]);
            if (table.HasExtraCells)
                record.Problem = "the row has more cells than the header; put names that hold the delimiter in quotes";
            list.Add(record);
        }

        return record.Fields;
    }

    private static string? Lack(DatabaseSettings settings, Header header) =>
        DatabaseReader.HasFormulas(new CompoundFields(settings, findsTimes: true, describesIons: false), header)
        || (settings is { TakesNamedIons: true, FormulaColumn: null } && ListsIons(settings, header))
            ? null
        : settings.FormulaColumn is { } name ? "the database has no column " + $"{InputException.Quote(name)} for --db-formula-column."
        : "the database has no formula column, and no SMILES or InChI. Name it \"formula\", or give its name with --db-formula-column."
            + (settings.TakesNamedIons ? " A list without formulas needs a name, an m/z and a time." : "");

    private static bool ListsIons(DatabaseSettings settings, Header header)
    {
        var fields = new CompoundFields(settings, findsTimes: true, describesIons: true);
        fields.UsesOf(header);
        return fields.WasMet(Field.Name) && fields.WasMet(Field.Time) && (fields.WasMet(Field.Mz) || fields.WasMet(Field.Mass));
    }

    /// <summary>One row with an extra cell is likelier a name such as 2,3-butanediol without its quotes, so several must have it.</summary>
    private static bool HasRowNames(InputFile file, Header header, DatabaseSettings settings)
    {
        if (file.IsWorkbook)
            return false;
        using var table = Open(file, settings);
        var rows = 0;
        for (; rows < 10 && table.MoveNext(); rows++)
        {
            if (table.CellCount != header.Names.Length + 1)
                return false;
        }

        return rows > 1;
    }
}
