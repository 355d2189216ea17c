namespace Ionweave.Chemistry;

/// <summary>A kind of reaction, known only by the atoms that it adds or removes. It connects formulas in both directions.</summary>
internal sealed record Transformation(string Name, Formula Change)
{
    private static readonly Lazy<Transformation[]> BuiltIn = new(Load);

    /// <summary>Common biotransformations, from the embedded <c>transformations.tsv</c>.</summary>
    public static Transformation[] Common => BuiltIn.Value;

    /// <summary>
    /// Reads signed terms such as <c>H2</c>, <c>-CO2</c> or <c>+O -NH3</c>; throws <see cref="FormatException"/> with the reason.
    /// </summary>
    public static Formula ParseChange(string written)
    {
        if (written.Length > FormulaParser.MaxLength)
            throw new FormatException($"it is longer than {FormulaParser.MaxLength} characters");
        var text = written.Replace('−', '-').Replace('–', '-').Trim().TrimStart('\'', '±');
        var change = Formula.Empty;
        for (int start = 0, end; start < text.Length; start = end)
        {
            end = text.IndexOfAny(['+', '-'], start + 1) is >= 0 and var next ? next : text.Length;
            var term = text[start..end].TrimStart('+', '-').Trim();
            if (term.Length == 0 || char.IsAsciiDigit(term[0]))
                throw new FormatException("each sign must be followed by a formula that starts with an element");
            change = Formula.Combine(change, 1, Formula.Parse(term), text[start] == '-' ? -1 : 1);
        }

        return change.IsEmpty ? throw new FormatException("it changes no atom") : change;
    }

    private static Transformation[] Load()
    {
        using var reader = new StreamReader(typeof(Transformation).Assembly.GetManifestResourceStream("transformations.tsv")!);
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return
        [
            .. rows.Where(row => !row.StartsWith('#'))
                .Skip(1)
                .Select(row => row.Split('\t'))
                .Select(cells => new Transformation(cells[0], ParseChange(cells[1]))),
        ];
    }
}
