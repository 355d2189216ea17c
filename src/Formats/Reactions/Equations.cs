using System.Text.RegularExpressions;
using Ionweave.Formats.Text;
using Ionweave.Inference.Reactions;

namespace Ionweave.Formats.Reactions;

/// <summary>Reads reactions written as <c>R1: A + 2 B &lt;=&gt; C</c>, one to a line or in a column of a table.</summary>
internal static partial class Equations
{
    private static readonly string[] EquationKeys =
    [
        "equation",
        "reactionequation",
        "reactionformula",
        "reactionstring",
        "formula",
        "reaction",
    ];

    public static bool AreIn(InputFile file)
    {
        using var text = file.OpenText();
        var lines = 0;
        while (lines++ < 100 && text.ReadLine() is { } line)
        {
            if (!line.StartsWith('#') && (Arrow().IsMatch(line) || Header.KeyOf(line).EndsWith("equation", StringComparison.Ordinal)))
                return true;
        }

        return false;
    }

    public static List<Reaction> Read(InputFile file)
    {
        var reactions = new List<Reaction>();
        using var table = DelimitedTable.TryOpen(file, header =>
            header.Find(EquationKeys) >= 0 && !Array.Exists(header.Names, Arrow().IsMatch)
        );
        if (table is not null)
        {
            var equation = table.Header.Find(EquationKeys);
            var name = table.Header.Find("id", "reactionid", "abbreviation", "name", "reaction");
            while (table.MoveNext())
            {
                if (table.HasExtraCells)
                    table.RequireWholeRow();
                reactions.Add(Parse(name == equation ? "" : table[name].ToString(), table[equation].ToString(), file.Path, table.Line));
            }

            return reactions;
        }

        using var text = file.OpenText();
        for (var line = 1; text.ReadLine()?.Trim() is { } content; line++)
        {
            if (content.Length == 0 || content.StartsWith('#'))
                continue;
            var cells = content.Split('\t');
            var equation = Math.Max(0, Array.FindIndex(cells, Arrow().IsMatch));
            reactions.Add(Parse(equation > 0 ? cells[0] : "", cells[equation].Trim('"'), file.Path, line));
        }

        return reactions;
    }

    private static Reaction Parse(string name, string equation, string path, int line)
    {
        if (Arrow().Split(Spaces().Replace(equation, " ")) is not [var left, var right])
        {
            throw InputException.At(
                path,
                line,
                $"{InputException.Quote(equation)} is not one equation. Write it like \"A + B <=> C\", with one arrow."
            );
        }

        if (left.Split(": ", 2) is [var label, var substrates])
        {
            name = label.Trim();
            left = substrates;
        }
        return new Reaction(name, Side(left), Side(right), IsEquation: true);
    }

    // A term is tried as written too, since a name may start with a number or end in brackets.
    private static Species[] Side(string side) =>
        Array.ConvertAll(side.Split(" + ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries), term => new Species(
            CountOrCompartment().Replace(term, ""),
            [term]
        ));

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    /// <summary>An arrow stands between spaces, or it could be the linkage in a sugar's name.</summary>
    [GeneratedRegex(@"(?<![^\s""])(?:<?(?:-{1,3}|={1,3})>|<[-=]{1,3}|=|[→←↔⇌⇔])(?![^\s""])")]
    private static partial Regex Arrow();

    [GeneratedRegex(@"^(?:[0-9.]+|[0-9]*n|\([0-9.nm+-]+\)) +|(?:\[[a-z]\]|\([nm](?:[+-][0-9])?\))$")]
    private static partial Regex CountOrCompartment();
}
