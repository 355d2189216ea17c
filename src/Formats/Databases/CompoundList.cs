using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Formats.Databases;

/// <summary>What a <see cref="CompoundList"/> holds after a part of a file. Its lines and compounds are numbered within the part.</summary>
/// <param name="NumberedFrom">The records that it took to lie before it; -1 if none of its own needed a number.</param>
internal sealed record CompoundListPart(
    PackedCompounds Compounds,
    NamedIon[] NamedIons,
    SkippedRow[] Skipped,
    FormulaNotes Formulas,
    IdUse[] Ids,
    string? TimeName,
    bool UsesMass,
    int NumberedFrom
)
{
    public int Records => Compounds.Rows.Length + NamedIons.Length + Skipped.Length;
}

/// <summary>Turns the records of a database in any format into compounds. Those that cannot be used are set aside with a reason.</summary>
/// <param name="recordsBefore">Where the file is a part of another.</param>
internal sealed class CompoundList(InputFile file, DatabaseSettings settings, string rowIdPrefix, int recordsBefore = 0)
{
    public const int MaxRecords = 20_000_000;

    private readonly CompoundTable compounds = new();
    private readonly List<NamedIon> namedIons = [];
    private readonly List<SkippedRow> skipped = [];
    private readonly FormulaReading formulas = new(file, settings.Polarity);
    private readonly IdCheck ids = new(file.Path);
    private string? timeName;
    private bool usesMass;
    private bool usesNumbers;

    private int Count => compounds.Count + namedIons.Count + skipped.Count;

    public void Add(CompoundRecord record)
    {
        if (Count == MaxRecords)
            throw Error(record, $"there are more than the limit of {MaxRecords:N0} compounds. Keep those that your samples could hold.");
        var hasId = record[Field.Id].Length > 0;
        var id = hasId ? record[Field.Id] : $"{rowIdPrefix}{recordsBefore + Count + 1}";
        usesNumbers |= !hasId;
        var name = record[Field.Name];
        if ((record.Problem ?? (IsNamedIon(record) ? AddNamedIon(record, id) : AddCompound(record, id, hasId))) is { } reason)
            skipped.Add(new SkippedRow(file.Path, record.Line, id, name, record[Field.Formula], reason));
    }

    public CompoundListPart ToPart() =>
        new(compounds.Pack(), [.. namedIons], [.. skipped], formulas.Notes, ids.Uses, timeName, usesMass, usesNumbers ? recordsBefore : -1);

    /// <summary>False, with nothing added, if the part misnumbered its records or they are too many.</summary>
    public bool TryAppend(CompoundListPart part, int linesBefore)
    {
        if ((part.NumberedFrom >= 0 && part.NumberedFrom != Count) || Count + part.Records > MaxRecords)
            return false;
        formulas.Append(part.Formulas, compounds.Count, linesBefore);
        ids.Append(part.Ids, compounds.Count, linesBefore);
        compounds.Append(part.Compounds);
        namedIons.AddRange(part.NamedIons);
        skipped.AddRange(part.Skipped.Select(row => row with { Line = linesBefore + row.Line }));
        timeName ??= part.TimeName;
        usesMass |= part.UsesMass;
        return true;
    }

    public Database Finish(string format, CompoundFields fields)
    {
        if (Count == 0)
            throw new InputException($"{file.Path} has no compounds. Add some, or leave out --db to use the built-in library.");
        var columns = new DatabaseColumns(fields, usesMass);
        columns.Report(file, hasTimes: timeName is not null || settings.RtColumn is not null);
        if (Count == skipped.Count)
        {
            throw InputException.At(
                file.Path,
                skipped[0].Line,
                $"no row can be used. Here, with the formula {InputException.Quote(skipped[0].Formula)}: {skipped[0].Reason}. "
                    + "Write formulas like C6H12O6."
            );
        }

        ids.RequireOneFormulaEach(compounds);
        formulas.Finish(compounds);
        if (namedIons.Count > 0)
            file.Notes.Add($"{file.Path}: {Words.Count(namedIons.Count, "row")} without a formula will be matched by m/z and time alone.");
        return new Database(compounds, skipped)
        {
            Format = format,
            NamedIons = namedIons,
            TimeUnit = ConvertTimes(),
            Reduced = formulas.Reduced,
            Columns = columns.Used,
            UnusedColumns = columns.Unused,
            AbsentDescriptors = [.. settings.Descriptors.Where((_, i) => !fields.WasMet(Field.FirstDescriptor + i))],
        };
    }

    private bool IsNamedIon(CompoundRecord record) =>
        settings.TakesNamedIons
        && record[Field.Formula].Length + record[Field.Smiles].Length + record[Field.Inchi].Length == 0
        && Header.KeyOf(record[Field.Name]) is not ("" or "unknown")
        && (record.Number(Field.Mz) > 0 || record.Number(Field.Mass) > 0);

    /// <summary>Returns why it cannot be added, or null.</summary>
    private string? AddNamedIon(CompoundRecord record, string id)
    {
        var time = Time(record);
        if (double.IsNaN(time))
            return "it has no formula, and no time to match its m/z by";
        if (Prior(record) == 0)
            return "its prior is 0";
        var stated = formulas.IonOf(record);
        var polarity = stated?.Adduct?.Polarity ?? PolarityText.OfMode(record[Field.Polarity]);
        var mz = record.Number(Field.Mz);
        if (!(mz > 0))
        {
            usesMass = true;
            polarity ??= settings.Polarity ?? Polarity.Positive;
            mz = (stated?.Adduct ?? Adduct.Parse(polarity == Polarity.Positive ? "[M+H]+" : "[M-H]-")).ToMz(record.Number(Field.Mass));
        }

        namedIons.Add(new NamedIon(id, record[Field.Name], mz, time, polarity));
        return null;
    }

    /// <summary>Likewise.</summary>
    private string? AddCompound(CompoundRecord record, string id, bool hasId)
    {
        if (record.Number(Field.Prior) == 0)
            return "its prior is 0";
        var (formula, reason) = formulas.Read(record, compounds.Count);
        if (formula is null)
            return reason;
        if (hasId && record.SourceOf(Field.Id).Rank < CompoundFields.FirstSharedIdRank && !formulas.IsOpen(compounds.Count))
            ids.Add(id, compounds.Count, record.Line);
        var shown =
            record[Field.Name] is { Length: > 0 } name ? name
            : hasId ? id
            : formula.ToString();
        compounds.Add(
            new Compound(id, shown, formula)
            {
                InchiKey = record[Field.InchiKey].Replace("InChIKey=", "", StringComparison.Ordinal),
                RtSeconds = Time(record),
                Prior = Prior(record),
                Descriptors = Descriptors(record),
            }
        );
        return null;
    }

    /// <summary>Lists of standards write 0 for one that was not seen.</summary>
    private double Time(CompoundRecord record)
    {
        var time = Number(record, Field.Time, 0, FeatureReader.MaxTime, ", leave it empty, or set --db-rt-column none");
        timeName ??= time > 0 ? record.SourceOf(Field.Time).Name : null;
        return time > 0 ? time : double.NaN;
    }

    private double Prior(CompoundRecord record) =>
        Number(record, Field.Prior, 0, 1e9, ": a prior is a weight, where 1 or an empty cell is the usual one") is var prior
        && double.IsNaN(prior)
            ? 1
            : prior;

    private double[] Descriptors(CompoundRecord record)
    {
        double[] values = settings.Descriptors.Length == 0 ? [] : new double[settings.Descriptors.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = Number(record, Field.FirstDescriptor + i, -1e12, 1e12, ", or leave it empty");
        return values;
    }

    /// <summary>A column that was only guessed to hold the field may hold anything.</summary>
    private double Number(CompoundRecord record, Field field, double min, double max, string cure)
    {
        var value = record.Number(field);
        if (value >= min && value <= max)
            return value;
        return record[field].Length == 0 || record.SourceOf(field).Rank == CompoundFields.GuessedRank
            ? double.NaN
            : throw Error(
                record,
                $"{InputException.Quote(record[field])} under {InputException.Quote(record.SourceOf(field).Name)} "
                    + $"is not {(double.IsNaN(value) ? "a number" : $"between {min:N0} and {max:N0}")}. Correct it{cure}."
            );
    }

    private TimeClaim? ConvertTimes()
    {
        if (timeName is null)
            return null;
        var times = compounds
            .Select(compound => compound.RtSeconds)
            .Concat(namedIons.Select(ion => ion.RtSeconds))
            .Where(double.IsFinite)
            .ToList();
        var stated = TimeColumn.Find(new Header([timeName]), CompoundFields.TimeKeys)?.StatedUnit ?? TimeColumn.UnitIn(timeName);
        var claim = TimeClaim.ByFlag(settings.RtUnit, "--db-rt-unit") ?? TimeClaim.ByName(stated);
        var settled = TimeClaim.Settle(claim, times.DefaultIfEmpty().Max(), times.Count, file, "--db-rt-unit");
        for (var i = 0; i < compounds.Count; i++)
        {
            if (compounds[i].RtSeconds > 0)
                compounds[i] = compounds[i] with { RtSeconds = compounds[i].RtSeconds * (int)settled.Unit };
        }

        for (var i = 0; i < namedIons.Count; i++)
            namedIons[i] = namedIons[i] with { RtSeconds = namedIons[i].RtSeconds * (int)settled.Unit };
        return settled;
    }

    private InputException Error(CompoundRecord record, string problem) => InputException.At(file.Path, record.Line, problem);
}
