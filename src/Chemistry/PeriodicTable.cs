using System.Globalization;

namespace Ionweave.Chemistry;

/// <summary>The elements that occur in nature and their labels, from the embedded <c>isotopes.tsv</c>.</summary>
internal static class PeriodicTable
{
    private static readonly Dictionary<string, Element> BySymbol = Load();
    private static readonly Element[] InHillOrder = [.. BySymbol.Values];
    private static readonly Element?[] OfOneLetter =
    [
        .. Enumerable.Range('A', 26).Select(letter => BySymbol.GetValueOrDefault($"{(char)letter}")),
    ];

    public static Element Hydrogen { get; } = BySymbol["H"];

    public static IEnumerable<Element> Elements => BySymbol.Values.Where(element => !element.IsLabel);

    public static Element? Find(ReadOnlySpan<char> symbol) =>
        symbol is [>= 'A' and <= 'Z' and var letter] ? OfOneLetter[letter - 'A']
        : BySymbol.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(symbol, out var element) ? element
        : null;

    /// <summary>Of the elements and their labels.</summary>
    public static int Count => InHillOrder.Length;

    public static Element OfHillRank(int rank) => InHillOrder[rank];

    public static Element? FindLabel(ReadOnlySpan<char> symbol, int massNumber) => Find($"[{massNumber}{symbol}]");

    private static Dictionary<string, Element> Load()
    {
        using var reader = new StreamReader(typeof(PeriodicTable).Assembly.GetManifestResourceStream("isotopes.tsv")!);
        var rows = new List<string[]>();
        while (reader.ReadLine() is { } line)
        {
            if (!line.StartsWith('#'))
                rows.Add(line.Split('\t'));
        }

        rows.Sort((a, b) => string.CompareOrdinal(HillKey(a[0]), HillKey(b[0])));
        var elements = new Dictionary<string, Element>(StringComparer.Ordinal);
        foreach (var row in rows)
        {
            var isotopes = Array.ConvertAll(row[1..], ParseIsotope);
            var natural = Array.FindAll(isotopes, isotope => isotope.Abundance > 0);
            Array.Sort(natural, (a, b) => b.Abundance.CompareTo(a.Abundance));
            Add(new Element(row[0], natural, isLabel: false));
            foreach (var isotope in isotopes)
                Add(new Element(row[0], [isotope with { Abundance = 1 }], isLabel: true));
        }

        return elements;

        void Add(Element element)
        {
            element.HillRank = elements.Count;
            elements.Add(element.Symbol, element);
        }
    }

    private static string HillKey(string symbol) =>
        symbol switch
        {
            "C" => "0",
            "H" => "1",
            _ => symbol,
        };

    private static Isotope ParseIsotope(string cell)
    {
        var parts = cell.Split(':');
        return new Isotope(
            int.Parse(parts[0], CultureInfo.InvariantCulture),
            double.Parse(parts[1], CultureInfo.InvariantCulture),
            double.Parse(parts[2], CultureInfo.InvariantCulture) / 100
        );
    }
}
