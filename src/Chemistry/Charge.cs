namespace Ionweave.Chemistry;

internal enum Polarity
{
    Negative = -1,
    Positive = 1,
}

/// <summary>The spellings of a charge: <c>+</c>, <c>--</c>, <c>2+</c> and <c>+2</c>.</summary>
internal static class Charge
{
    public const int Max = 9;

    public static bool TryParse(ReadOnlySpan<char> text, out int charge)
    {
        text = text.Trim();
        charge = text switch
        {
            [>= '1' and <= '9' and var digit, ('+' or '-') and var sign] => Sign(sign) * (digit - '0'),
            [('+' or '-') and var sign, >= '1' and <= '9' and var digit] => Sign(sign) * (digit - '0'),
            ['+' or '-', ..] when text.Length <= Max && !text.ContainsAnyExcept(text[0]) => Sign(text[0]) * text.Length,
            _ => 0,
        };
        return charge != 0;
    }

    public static string Format(int charge) => (Math.Abs(charge) > 1 ? $"{Math.Abs(charge)}" : "") + (charge > 0 ? "+" : "-");

    /// <summary>The usual charge of a common counter-ion or charge carrier, and 0 for anything else.</summary>
    public static int OfCarrier(Formula formula) =>
        formula.ToString() switch
        {
            "H" or "Li" or "Na" or "K" or "Rb" or "Cs" or "Ag" or "H4N" => 1,
            "Mg" or "Ca" or "Sr" or "Ba" or "Zn" => 2,
            "F" or "Cl" or "Br" or "I" or "HO" or "NO3" or "CHO2" or "C2H3O2" or "C2F3O2" or "HO4S" or "ClO4" or "BF4" or "F6P" => -1,
            "O4S" => -2,
            _ => 0,
        };

    private static int Sign(char sign) => sign == '+' ? 1 : -1;
}
