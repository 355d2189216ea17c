using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Databases;

/// <summary>A record whose m/z fits no reading of its formula.</summary>
internal sealed record Misfit(int Line, string Name);

/// <summary>What a compound becomes if the database turns out to list the formulas of ions.</summary>
internal sealed record IfIon(int Compound, Formula Molecule, ReducedFormula Change);

/// <summary>What a <see cref="FormulaReading"/> has noted in a part of a file.</summary>
internal sealed record FormulaNotes(
    ReducedFormula[] Reduced,
    string[] Hydrates,
    Misfit[] Misfits,
    IfIon[] IfIons,
    int StatedIons,
    int ProvenIons
);

/// <summary>Finds the neutral molecule of each record of one database, and keeps count of what it changed or doubts.</summary>
internal sealed class FormulaReading(InputFile file, Polarity? ofRun)
{
    private const int MaxKeptParses = 20_000;
    private const int MaxShown = 5;

    // Lists hold measured m/z too, and those of instruments with unit resolution.
    private const double MzSlack = 0.01;

    private readonly Dictionary<string, (List<FormulaPart>? Parts, string Reason)> parsed = [];
    private readonly AdductSpellings adducts = new();
    private readonly List<string> hydrates = [];
    private readonly List<Misfit> misfits = [];
    private readonly List<IfIon> ifIons = [];
    private int statedIons;
    private int provenIons;

    public List<ReducedFormula> Reduced { get; } = [];

    public FormulaNotes Notes => new([.. Reduced], [.. hydrates], [.. misfits], [.. ifIons], statedIons, provenIons);

    public void Append(FormulaNotes later, int compoundsBefore, int linesBefore)
    {
        Reduced.AddRange(later.Reduced);
        hydrates.AddRange(later.Hydrates);
        misfits.AddRange(later.Misfits.Select(misfit => misfit with { Line = linesBefore + misfit.Line }));
        ifIons.AddRange(later.IfIons.Select(row => row with { Compound = compoundsBefore + row.Compound }));
        statedIons += later.StatedIons;
        provenIons += later.ProvenIons;
    }

    /// <summary>Whether the compound with this index may yet get another formula, in <see cref="Finish"/>.</summary>
    public bool IsOpen(int compound) => ifIons is [.., var last] && last.Compound == compound;

    /// <summary>Null if the record gives neither an m/z nor an adduct.</summary>
    public StatedIon? IonOf(CompoundRecord record)
    {
        var mz = record.Number(Field.Mz) is >= FeatureReader.MinMz and <= FeatureReader.MaxMz and var given ? given : double.NaN;
        var adduct = adducts.Find(record[Field.Adduct]);
        if (adduct is null && double.IsNaN(mz))
            return null;
        var text = record[Field.Mz];
        var decimals = text.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var mark ? text.Length - mark - 1 : 0;
        return new StatedIon(adduct, PolarityText.OfMode(record[Field.Polarity]), mz, MzSlack + (Math.Pow(10, -decimals) / 2));
    }

    /// <param name="compound">The index that the record will have among the compounds.</param>
    public (Formula? Formula, string Reason) Read(CompoundRecord record, int compound)
    {
        var written = record[Field.Formula];
        var clues = new CompoundClues(record[Field.Name], StatedCharge(record[Field.Charge]), record[Field.Smiles], record[Field.Inchi]);
        var (parts, reason) = IonRecipe.IsOne(written) ? (null, "") : Parse(written);
        if (reason.Length > 0)
            return (null, reason);
        Formula formula;
        try
        {
            formula = parts is null ? IonRecipe.NeutralOf(written, clues) : NeutralForm.Of(parts, clues);
        }
        catch (FormatException error)
        {
            return (null, error.Message);
        }

        if (formula.MonoisotopicMass > DatabaseReader.MaxMass)
            return (null, $"it is heavier than the limit of {DatabaseReader.MaxMass:N0} Da");
        if (PatternLimit.IsPassedBy(formula))
            return (null, PatternLimit.Reason);
        var whole = parts is [var only] ? only.Formula : null;
        if (IonOf(record) is { } ion)
            formula = Check(ion, record, whole, formula, compound);
        if (!formula.Equals(whole))
        {
            if (written.Length > 0 && !written.EndsWith($";[{formula}]n", StringComparison.Ordinal))
                Reduced.Add(new ReducedFormula(clues.Name, written, formula.ToString()));
        }
        else if (IsNamedAsHydrate(clues))
        {
            hydrates.Add(clues.Name);
        }

        return (formula, "");
    }

    /// <summary>Takes the formulas for those of ions if most rows suggest so, and voices the doubts that remain.</summary>
    public void Finish(CompoundTable compounds)
    {
        if (2 * (ifIons.Count + provenIons) > statedIons)
        {
            var changed = ifIons.Select(row => (row.Change.Name, row.Change.Written)).ToHashSet();
            Reduced.RemoveAll(change => changed.Contains((change.Name, change.Written)));
            foreach (var (compound, molecule, change) in ifIons)
            {
                compounds[compound] = compounds[compound] with { Formula = molecule };
                Reduced.Add(change);
            }
        }

        if (misfits.Count > 0)
        {
            var places = string.Join(", ", misfits.Take(MaxShown).Select(row => $"line {row.Line} ({InputException.Quote(row.Name)})"));
            file.Warnings.Add(
                $"{file.Path}: the m/z fits no reading of the formula in {Words.Count(misfits.Count, "row")}: "
                    + $"{places}{(misfits.Count > MaxShown ? ", ..." : ".")} The formula is used, "
                    + "so check it against the m/z and the adduct."
            );
        }

        if (hydrates.Count > 0)
        {
            file.Warnings.Add(
                $"{file.Path}: the formulas of {InputException.QuoteFirst(3, [.. hydrates])} are taken as anhydrous. "
                    + "If one includes the water, write it like C6H12O6.H2O."
            );
        }
    }

    private Formula Check(StatedIon ion, CompoundRecord record, Formula? whole, Formula usual, int compound)
    {
        var written = record[Field.Formula];
        statedIons++;
        if (whole is not null && ion.MoleculeIfIon(whole, ofRun) is { } other)
            ifIons.Add(new IfIon(compound, other, new ReducedFormula(record[Field.Name], written, other.ToString())));
        else if (ion.IsIon(whole))
            provenIons++;
        if (double.IsNaN(ion.Mz))
            return usual;
        if (ion.Molecule(whole, usual) is { } molecule)
            return molecule;
        misfits.Add(new Misfit(record.Line, record[Field.Name] is { Length: > 0 } name ? name : written));
        return usual;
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
}
