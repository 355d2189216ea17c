using Ionweave.Chemistry;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>The ways in which a cell says positive or negative. Each gives null for a cell that says neither, or both.</summary>
internal static class PolarityText
{
    /// <summary>Such as <c>positive</c>, <c>NEG</c>, <c>P</c>, <c>+</c>, <c>Esi-</c> or <c>HILICpos</c>.</summary>
    public static Polarity? OfMode(string cell)
    {
        var words = Header.WordsOf(cell);
        return OneOf(Says("p", "pos", "positive", "+"), Says("n", "neg", "negative", "-−–"));

        bool Says(string letter, string shortWord, string word, string signs) =>
            (words is [var only] && only == letter)
            || words.Any(said => said.EndsWith(shortWord, StringComparison.Ordinal) || said.Contains(word, StringComparison.Ordinal))
            || (cell.Replace("+/-", "").TrimEnd(')') is [.., var last] && signs.Contains(last))
            || cell == $"{signs[0]}ve";
    }

    /// <summary>Such as <c>[M-H]-</c> or <c>[M+2H]+2</c>.</summary>
    public static Polarity? OfAdduct(string cell) =>
        cell.LastIndexOf(']') is >= 0 and var close && cell.AsSpan(close + 1).TrimStart("0123456789") is [var sign, ..]
            ? OneOf(sign == '+', sign is '-' or '−')
            : null;

    /// <summary>A signed number, or a mode.</summary>
    public static Polarity? OfCharge(string cell) =>
        new NumberStyle('.').TryParse(cell, out var charge) ? OneOf(charge > 0, charge < 0) : OfMode(cell);

    /// <summary>Such as <c>pos_112</c>.</summary>
    public static Polarity? OfId(string cell) =>
        Header.WordsOf(cell) is var words ? OneOf(words.Contains("pos"), words.Contains("neg")) : null;

    private static Polarity? OneOf(bool isPositive, bool isNegative) =>
        isPositive == isNegative ? null
        : isPositive ? Polarity.Positive
        : Polarity.Negative;
}
