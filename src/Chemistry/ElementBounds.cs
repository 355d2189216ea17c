using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Chemistry;

internal readonly record struct ElementRange(Element Element, int Min, int Max);

/// <summary>How many atoms of each element a formula may have. Elements that are not named are not allowed.</summary>
internal sealed partial record ElementBounds(ElementRange[] Ranges)
{
    public const string Usual = "C1-60 H1-120 N0-8 O0-20 P0-3 S0-2";
    public const int MaxCount = 500;

    /// <summary>Of the elements other than carbon and hydrogen. Each costs one look-up for each mass.</summary>
    public const int MaxCombinations = 5_000_000;

    /// <summary>
    /// Reads <c>C1-40 H0-80 N0-8</c>, or <c>C40H80N8</c> for upper bounds alone.
    /// Throws <see cref="FormatException"/> with a reason that can be shown to the user.
    /// </summary>
    public static ElementBounds Parse(string written)
    {
        var terms = Term().Matches(written);
        if (terms.Sum(term => term.Length) != written.Length)
            throw new FormatException("each element needs a count or a range of counts");
        var ranges = new List<ElementRange>();
        foreach (Match term in terms)
        {
            var symbol = term.Groups["element"].Value;
            if (PeriodicTable.Find(symbol) is not { } element || Plausibility.Valence(element) is null)
                throw new FormatException($"{symbol} is not one of C, H, N, O, P, S, F, Cl, Br, I, Si, Se, B and As");
            var min = Count(term.Groups["min"]);
            var max = Count(term.Groups["max"]);
            if (min > max || max > MaxCount)
                throw new FormatException($"the counts of {symbol} must rise, to {MaxCount} at most");
            if (ranges.Exists(range => range.Element == element))
                throw new FormatException($"{symbol} is named twice");
            ranges.Add(new ElementRange(element, min, max));
        }

        if (ranges.Count(range => IsSkeleton(range) && range.Max > 0) < 2)
            throw new FormatException("both C and H must be allowed");
        return ranges.Where(range => !IsSkeleton(range)).Aggregate(1.0, (all, range) => all * (range.Max - range.Min + 1)) > MaxCombinations
            ? throw new FormatException($"the elements other than C and H combine in more than {MaxCombinations:N0} ways")
            : new ElementBounds([.. ranges]);

        static int Count(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    public static bool IsSkeleton(ElementRange range) => range.Element.Symbol is "C" or "H";

    public override string ToString() => string.Join(' ', Ranges.Select(range => $"{range.Element}{range.Min}-{range.Max}"));

    [GeneratedRegex(@"\G\s*(?<element>[A-Z][a-z]?)[:=\[]?(?:(?<min>[0-9]{1,6})-)?(?<max>[0-9]{1,6})\]?[\s,;]*")]
    private static partial Regex Term();
}
