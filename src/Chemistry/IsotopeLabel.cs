using System.Collections.Concurrent;

namespace Ionweave.Chemistry;

/// <summary>
/// Names an isotopologue by the isotopes that replace monoisotopic atoms: <c>M</c> for none, <c>13C2</c>,
/// <c>13C+34S</c>. It is a plain value of up to eight isotopes, so that patterns are computed without strings.
/// Two words stand in for a 128-bit integer, with which no method that holds a label could be compiled ahead of time.
/// </summary>
internal readonly record struct IsotopeLabel(ulong Low, ulong High = 0)
{
    private const int EntryBits = 16;
    private const int CountBits = 7;
    private const int MaxCount = (1 << CountBits) - 1;

    // The tables print the same few labels in every row.
    private static readonly ConcurrentDictionary<ulong, string> Texts = new();

    public static IsotopeLabel Monoisotopic => default;

    public static IsotopeLabel Of(int massNumber, string symbol, int count = 1) =>
        count == 0
            ? Monoisotopic
            : new((uint)((PeriodicTable.FindLabel(symbol, massNumber)!.HillRank << CountBits) + Math.Min(count, MaxCount)));

    public static IsotopeLabel operator +(IsotopeLabel first, IsotopeLabel second)
    {
        if (second.Low == 0)
            return first;
        for (var rest = second; rest.Low != 0; rest = rest.WithoutLast())
            first = new IsotopeLabel(first.Low << EntryBits, (first.High << EntryBits) | (first.Low >> (64 - EntryBits)));
        return new IsotopeLabel(first.Low | second.Low, first.High | second.High);
    }

    public static int Compare(IsotopeLabel a, IsotopeLabel b) => a.High != b.High ? a.High.CompareTo(b.High) : a.Low.CompareTo(b.Low);

    public override string ToString() =>
        Low == 0 ? "M"
        : High == 0 ? Texts.GetOrAdd(Low, low => new IsotopeLabel(low).Format())
        : Format();

    private string Format()
    {
        var text = "";
        for (var rest = this; rest.Low != 0; rest = rest.WithoutLast())
        {
            var (rank, count) = Math.DivRem((int)(ushort)rest.Low, MaxCount + 1);
            text = $"{PeriodicTable.OfHillRank(rank).Symbol.AsSpan()[1..^1]}{(count > 1 ? count : "")}{(text.Length > 0 ? "+" : "")}{text}";
        }

        return text;
    }

    private IsotopeLabel WithoutLast() => new((Low >> EntryBits) | (High << (64 - EntryBits)), High >> EntryBits);
}
