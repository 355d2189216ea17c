using Ionweave.Chemistry;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Databases;

/// <summary>
/// Reads a list of adducts, one to a line. A header that starts with <c>adduct</c> may name a column of
/// frequencies, <c>frequency</c> or <c>log10freq</c>. An unnamed column is never read, since it is as likely a mass shift.
/// </summary>
internal static class AdductReader
{
    public const int MaxAdducts = 200;

    /// <param name="isOfBothModes">Whether the file lists the other polarity's ions too.</param>
    public static IonType[] Read(InputFile file, Polarity polarity, bool isOfBothModes = false)
    {
        using var text = file.OpenText();
        var rows = new List<(Adduct Adduct, double? Frequency, int Line)>();
        var hasHeader = false;
        var frequencyColumn = -1;
        var isLogarithm = false;
        for (var line = 1; text.ReadLine() is { } content; line++)
        {
            var cells = Array.ConvertAll(
                content.Split(
                    content.Contains('\t') ? '\t'
                    : content.Contains(';') ? ';'
                    : ','
                ),
                cell => cell.Trim().Trim('"')
            );
            if (cells[0].StartsWith('#') || Array.TrueForAll(cells, cell => cell.Length == 0))
                continue;
            if (rows.Count == 0 && Header.KeyOf(cells[0]) is "adduct" or "adducts" or "ion" or "name")
            {
                var header = new Header(cells);
                hasHeader = true;
                frequencyColumn = header.Find("log10freq", "frequency", "freq", "probability");
                isLogarithm = header.Has("log10freq");
                continue;
            }

            // OpenMS writes the charge in a cell of its own.
            if (!hasHeader && cells is [var name, var charge, .. var rest] && Charge.TryParse(charge, out _))
                cells = [$"{name};{charge}", .. rest];
            if (!hasHeader && Array.Exists(cells[1..], cell => cell.Length > 0))
            {
                throw InputException.At(
                    file.Path,
                    line,
                    "there is more than an adduct on the line. "
                        + "Write one to a line, or name the columns in a header such as \"adduct,frequency\"."
                );
            }

            var adduct = Parse(cells[0], isOfBothModes ? null : polarity, file.Path, line);
            if (adduct.Polarity != polarity)
                continue;
            if (rows.FindIndex(row => row.Adduct.IsSameIon(adduct)) is >= 0 and var earlier)
            {
                file.Warnings.Add(
                    $"{file.Path}, line {line}: "
                        + $"{adduct} is the same ion as {rows[earlier].Adduct} on line {rows[earlier].Line}, and is left out."
                );
            }
            else
            {
                rows.Add((adduct, ParseFrequency(cells.ElementAtOrDefault(frequencyColumn) ?? "", isLogarithm, file.Path, line), line));
            }

            if (rows.Count > MaxAdducts)
            {
                throw InputException.At(
                    file.Path,
                    line,
                    $"there are more than {MaxAdducts} adducts. Keep the ones that your mobile phase can form."
                );
            }
        }

        if (rows.Count == 0)
        {
            throw new InputException(
                $"{file.Path} lists no {(isOfBothModes ? $"{Words.Lower(polarity)} " : "")}adducts. "
                    + $"Write one to a line, such as {IonList.Default(polarity)[0].Adduct}."
            );
        }
        if (rows.TrueForAll(row => row.Frequency is null))
            return IonList.WithUsualFrequencies(rows.ConvertAll(row => row.Adduct), polarity);
        return
        [
            .. rows.Select(row => new IonType(
                row.Adduct,
                row.Frequency
                    ?? throw InputException.At(file.Path, row.Line, "the frequency is missing. Give one for every adduct, or for none.")
            )),
        ];
    }

    private static Adduct Parse(string written, Polarity? wanted, string path, int line)
    {
        try
        {
            var adduct = Adduct.Parse(written);
            return wanted is not { } polarity || adduct.Polarity == polarity
                ? adduct
                : throw InputException.At(
                    path,
                    line,
                    $"{adduct} is a {Name(adduct.Polarity)} ion, but --polarity is {Name(polarity)}. Remove it, or change --polarity."
                );
        }
        catch (FormatException error)
        {
            throw InputException.At(
                path,
                line,
                $"{InputException.Quote(written)} is not an adduct: {error.Message}. Correct the line, or remove it."
            );
        }

        static string Name(Polarity polarity) => polarity.ToString().ToLowerInvariant();
    }

    private static double? ParseFrequency(string cell, bool isLogarithm, string path, int line)
    {
        if (cell.Length == 0)
            return null;
        return
            NumberStyle.ShownBy(cell).TryParse(cell, out var value)
            && (isLogarithm ? Math.Pow(10, value) : value) is >= 1e-9 and <= 1e9 and var frequency
            ? frequency
            : throw InputException.At(path, line, $"the frequency {InputException.Quote(cell)} is not a positive number. Correct it.");
    }
}
