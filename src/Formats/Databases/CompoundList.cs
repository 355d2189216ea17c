using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Databases;

/// <summary>Turns the records of a database in any format into compounds. Those that cannot be used are set aside with a reason.</summary>
internal sealed class CompoundList(InputFile file, DatabaseSettings settings, string rowIdPrefix)
{
    public const int MaxRecords = 20_000_000;

    private const int MaxKeptParses = 20_000;

    private readonly List<Compound> compounds = [];
    private readonly List<SkippedRow> skipped = [];
    private readonly List<ReducedFormula> reduced = [];
    private readonly Dictionary<string, (List<FormulaPart>? Parts, string Reason)> parsed = [];
    private readonly Dictionary<string, (Formula Formula, int Line)> firstOfId = [];
    private readonly List<string> hydrates = [];
    private string? timeName;

    public void Add(CompoundRecord record)
    {
        var row = compounds.Count + skipped.Count + 1;
        if (row > MaxRecords)
            throw Error(record, $"there are more than the limit of {MaxRecords:N0} compounds. Keep those that your samples could hold.");
        var hasId = record[Field.Id].Length > 0;
        var name = record[Field.Name];
        var id = hasId ? record[Field.Id] : $"{rowIdPrefix}{row}";
        var (formula, reason) = record.Problem is { } problem ? (null, problem) : Neutral(record);
        var prior = formula is null ? 1 : Prior(record);
        if (formula is null || prior == 0)
        {
            skipped.Add(
                new SkippedRow(file.Path, record.Line, id, name, record[Field.Formula], formula is null ? reason : "its prior is 0")
            );
            return;
        }

        if (hasId && record.SourceOf(Field.Id).Rank < CompoundFields.FirstSharedIdRank)
            RequireOneFormula(record, id, formula);
        var shown =
            name.Length > 0 ? name
            : hasId ? id
            : formula.ToString();
        compounds.Add(
            new Compound(id, shown, formula)
            {
                RtSeconds = Time(record),
                Prior = prior,
                Descriptors = Descriptors(record),
            }
        );
    }

    public Database Finish(string format, CompoundFields fields)
    {
        if (compounds.Count + skipped.Count == 0)
            throw new InputException($"{file.Path} has no compounds. Add some, or leave out --db to use the built-in library.");
        foreach (
            var (field, flag, name) in fields.Chosen.Where(choice =>
                choice.Name != FeatureSettings.NoColumn && !fields.WasMet(choice.Field)
            )
        )
        {
            file.Warnings.Add(
                $"{file.Path} has no column {InputException.Quote(name)} for {flag}, so its compounds have no {Noun(field)} from it."
            );
        }

        if (compounds.Count == 0)
        {
            throw InputException.At(
                file.Path,
                skipped[0].Line,
                $"no row can be used. Here, with the formula {InputException.Quote(skipped[0].Formula)}: {skipped[0].Reason}. "
                    + "Write formulas like C6H12O6."
            );
        }

        if (hydrates.Count > 0)
        {
            file.Warnings.Add(
                $"{file.Path}: the formulas of {InputException.QuoteFirst(3, [.. hydrates])} are taken as anhydrous. "
                    + "If one includes the water, write it like C6H12O6.H2O."
            );
        }

        return new Database(compounds, skipped)
        {
            Format = format,
            TimeUnit = ConvertTimes(),
            Reduced = reduced,
            AbsentDescriptors = [.. settings.Descriptors.Where((_, i) => !fields.WasMet(Field.FirstDescriptor + i))],
        };

        static string Noun(Field field) => field.ToString().ToLowerInvariant();
    }

    private (Formula? Formula, string Reason) Neutral(CompoundRecord record)
    {
        var written = record[Field.Formula];
        var clues = new CompoundClues(record[Field.Name], StatedCharge(record[Field.Charge]), record[Field.Smiles], record[Field.Inchi]);
        var (parts, reason) = IonRecipe.IsOne(written) ? (null, "") : Parse(written);
        if (reason.Length > 0)
            return (null, reason);
        try
        {
            var formula = parts is null ? IonRecipe.NeutralOf(written, clues) : NeutralForm.Of(parts, clues);
            if (formula.MonoisotopicMass > DatabaseReader.MaxMass)
                return (null, $"it is heavier than the limit of {DatabaseReader.MaxMass:N0} Da");
            if (parts is not [var only] || !only.Formula.Equals(formula))
            {
                if (written.Length > 0 && !written.EndsWith($";[{formula}]n", StringComparison.Ordinal))
                    reduced.Add(new ReducedFormula(clues.Name, written, formula.ToString()));
            }
            else if (IsNamedAsHydrate(clues))
            {
                hydrates.Add(clues.Name);
            }

            return (formula, "");
        }
        catch (FormatException error)
        {
            return (null, error.Message);
        }
    }

    private static bool IsNamedAsHydrate(CompoundClues clues) =>
        clues is { Smiles: "", Inchi: "" }
        && clues.Name.EndsWith("hydrate", StringComparison.OrdinalIgnoreCase)
        && !clues.Name.EndsWith("carbohydrate", StringComparison.OrdinalIgnoreCase);

    private static int StatedCharge(string text) =>
        text.Length == 0 ? 0
        : Charge.TryParse(text, out var signed) ? signed
        : NumberStyle.ShownBy(text).TryParse(text, out var number) && Math.Abs(number) <= 100 ? (int)number
        : 0;

    /// <summary>Isomers share one parse, and with it one formula.</summary>
    private (List<FormulaPart>? Parts, string Reason) Parse(string written)
    {
        if (parsed.TryGetValue(written, out var known))
            return known;
        try
        {
            known = (written.Length == 0 ? [] : FormulaParser.Parse(written), "");
        }
        catch (FormatException error)
        {
            known = (null, error.Message);
        }

        // A list of millions has few isomers, and keeping every parse would double its memory.
        if (parsed.Count == MaxKeptParses)
            parsed.Clear();
        return parsed[written] = known;
    }

    private void RequireOneFormula(CompoundRecord record, string id, Formula formula)
    {
        if (!firstOfId.TryAdd(id, (formula, record.Line)) && firstOfId[id] is var first && !first.Formula.Equals(formula))
        {
            throw Error(
                record,
                $"the id {InputException.Quote(id)} is already used on line {first.Line}, for another formula. "
                    + "Make the ids unique, or number the rows with --db-id-column none."
            );
        }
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

    /// <summary>None of these quantities is written in groups of thousands, so either mark is a decimal one.</summary>
    private double Number(CompoundRecord record, Field field, double min, double max, string cure)
    {
        if (record[field] is not { Length: > 0 } text)
            return double.NaN;
        var isNumber = NumberStyle.ShownBy(text).TryParse(text, out var value);
        return isNumber && value >= min && value <= max
            ? value
            : throw Error(
                record,
                $"{InputException.Quote(text)} under {InputException.Quote(record.SourceOf(field).Name)} "
                    + $"is not {(isNumber ? $"between {min:N0} and {max:N0}" : "a number")}. Correct it{cure}."
            );
    }

    private TimeClaim? ConvertTimes()
    {
        if (timeName is null)
            return null;
        var times = compounds.Select(compound => compound.RtSeconds).Where(double.IsFinite).ToList();
        var stated = TimeColumn.Find(new Header([timeName]), CompoundFields.TimeKeys)?.StatedUnit ?? TimeColumn.UnitIn(timeName);
        var claim = TimeClaim.ByFlag(settings.RtUnit, "--db-rt-unit") ?? TimeClaim.ByName(stated);
        var settled = TimeClaim.Settle(claim, times.Max(), times.Count, file, "--db-rt-unit");
        for (var i = 0; i < compounds.Count; i++)
        {
            if (compounds[i].RtSeconds > 0)
                compounds[i] = compounds[i] with { RtSeconds = compounds[i].RtSeconds * (int)settled.Unit };
        }

        return settled;
    }

    private InputException Error(CompoundRecord record, string problem) => InputException.At(file.Path, record.Line, problem);
}
