using System.Runtime.InteropServices;
using System.Text;

namespace Ionweave.Chemistry;

/// <summary>One dot-separated part of a written formula, such as the <c>2H2O</c> of a hydrate.</summary>
internal readonly record struct FormulaPart(Formula Formula, int Copies, int Charge)
{
    public static Formula Sum(List<FormulaPart> parts)
    {
        try
        {
            return parts.Aggregate(Formula.Empty, (sum, part) => Formula.Combine(sum, 1, part.Formula, part.Copies));
        }
        catch (OverflowException)
        {
            throw new FormatException($"it has more than {FormulaParser.MaxAtoms} atoms of one element");
        }
    }
}

/// <summary>
/// Reads formulas as people write them: brackets, spaces, subscripts, charges, dots, and isotope labels spelt
/// <c>[13C]2</c>, <c>(13C)2</c>, <c>^13C2</c>, <c>C(13)2</c>, <c>C[13]2</c>, <c>[13]C2</c> or <c>D3</c>.
/// </summary>
internal ref struct FormulaParser
{
    public const int MaxLength = 500;
    public const int MaxNesting = 8;
    public const int MaxAtoms = 100_000;

    private readonly ReadOnlySpan<char> text;
    private readonly List<AtomCount> counts = new(8);
    private int position;

    private FormulaParser(ReadOnlySpan<char> text) => this.text = text;

    private readonly char Next => position < text.Length ? text[position] : '\0';

    /// <summary>Throws <see cref="FormatException"/> with a reason that can be shown to the user.</summary>
    public static List<FormulaPart> Parse(string written)
    {
        if (written.Length > MaxLength)
            throw new FormatException($"it is longer than {MaxLength} characters");
        var plain = ToAscii(written).AsSpan().Trim();
        if (plain.IsEmpty)
            throw new FormatException("it is empty");

        var parts = new List<FormulaPart>(1);
        while (true)
        {
            // In "C4H6.0.5H2O" the second dot is a decimal point.
            var searchFrom = plain.Length > 2 && char.IsAsciiDigit(plain[0]) && plain[1] == '.' ? 2 : 0;
            var dot = plain[searchFrom..].IndexOf('.');
            parts.Add(ParsePart((dot < 0 ? plain : plain[..(searchFrom + dot)]).Trim(), parts.Count > 0));
            if (dot < 0)
                return parts;
            plain = plain[(searchFrom + dot + 1)..];
        }
    }

    private static FormulaPart ParsePart(ReadOnlySpan<char> part, bool followsDot)
    {
        var charge = TakeCharge(ref part);
        var parser = new FormulaParser(part);
        var copies = parser.ReadCopies(followsDot);
        parser.ReadGroup(closer: '\0', depth: 0);
        var formula = Formula.Of(CollectionsMarshal.AsSpan(parser.counts));
        return formula.IsEmpty ? throw new FormatException("a part of it has no atoms") : new FormulaPart(formula, copies, charge);
    }

    /// <summary>
    /// Removes a trailing <c>+</c>, <c>--</c>, <c>+2</c>, <c>(2-)</c>, <c>^2-</c> or <c>]2-</c>. A digit straight
    /// after an element is its count, so <c>NH4+</c> has charge 1; only a lone element, as in <c>Ca2+</c>, differs.
    /// </summary>
    private static int TakeCharge(ref ReadOnlySpan<char> part)
    {
        if (part.IndexOfAny('+', '-') < 0)
            return 0;
        var bracketed = part[^1] == ')' && part.LastIndexOf('(') is >= 0 and var open && Charge.TryParse(part[(open + 1)..^1], out _);
        var start = bracketed ? part.LastIndexOf('(') : part.IndexOfAny('+', '-');
        if (!bracketed)
        {
            var body = part[..start].TrimEnd("0123456789");
            var isMetalIon = body is "Ca" or "Mg" or "Zn" or "Fe" or "Cu" or "Co" or "Mn" or "Ni" or "Ba" or "Sr" or "Al";
            if (isMetalIon || body.EndsWith(']') || body.EndsWith('^') || body.EndsWith(' '))
                start = body.Length;
        }

        if (!Charge.TryParse(bracketed ? part[(start + 1)..^1] : part[start..], out var charge))
            throw new FormatException($"\"{part[start..]}\" is not a charge");
        part = part[..start].TrimEnd("^ ");
        return charge;
    }

    private static string ToAscii(string written)
    {
        if (Ascii.IsValid(written) && !written.Contains('*'))
            return written;
        const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";
        var builder = new StringBuilder();
        for (var i = 0; i < written.Length; i++)
        {
            var c = written[i];
            var raised = Superscripts.IndexOf(c);
            if (raised >= 0 && (i == 0 || !Superscripts.Contains(written[i - 1])))
                builder.Append('^');
            builder.Append(
                c switch
                {
                    _ when raised >= 0 => (char)('0' + raised),
                    >= '₀' and <= '₉' => (char)('0' + c - '₀'),
                    '·' or '•' or '∙' or '⋅' or '*' => '.',
                    '⁺' => '+',
                    '⁻' or '−' or '–' => '-',
                    '\u00A0' => ' ',
                    _ => c,
                }
            );
        }

        return builder.ToString();
    }

    /// <summary>A fractional or open count (<c>0.5H2O</c>, <c>1/2H2O</c>, <c>xH2O</c>) is read as 1: only solvates have them.</summary>
    private int ReadCopies(bool followsDot)
    {
        if (followsDot && Next is 'x' or 'n')
        {
            position++;
            return 1;
        }

        var copies = ReadNumber();
        if (copies is null || Next is not ('.' or '/'))
            return copies is 0 ? throw new FormatException("a part of it has no atoms") : copies ?? 1;
        position++;
        ReadNumber();
        return 1;
    }

    private void ReadGroup(char closer, int depth)
    {
        if (depth > MaxNesting)
            throw new FormatException($"its brackets nest deeper than {MaxNesting}");
        while (position < text.Length && Next != closer)
        {
            var first = counts.Count;
            if (Next == ' ')
            {
                position++;
                continue;
            }

            if (ReadAtom() is { } element)
            {
                counts.Add(new AtomCount(element, 1));
            }
            else if (Next is '(' or '[' or '{')
            {
                ReadGroup(
                    text[position++] switch
                    {
                        '(' => ')',
                        '[' => ']',
                        _ => '}',
                    },
                    depth + 1
                );
                if (position++ >= text.Length)
                    throw new FormatException("a bracket is not closed");
                if (Next is 'n' or 'm' or 'x')
                    throw new FormatException("it is a polymer, with an open number of units");
            }
            else
            {
                throw new FormatException($"\"{Next}\" cannot stand at position {position + 1}");
            }

            Multiply(first, ReadNumber() ?? 1);
        }
    }

    private readonly void Multiply(int first, int times)
    {
        for (var i = first; i < counts.Count; i++)
        {
            if ((long)counts[i].Count * times > MaxAtoms)
                throw new FormatException($"it has more than {MaxAtoms} atoms of one element");
            counts[i] = counts[i] with { Count = counts[i].Count * times };
        }
    }

    private Element? ReadAtom()
    {
        if (char.IsAsciiLetterUpper(Next))
        {
            var symbol = ReadSymbol();
            var start = position;
            // In "N[13]C" the number belongs to the next symbol, because nitrogen has no such isotope.
            if (ReadEnclosedNumber() is { } suffix && PeriodicTable.FindLabel(symbol, suffix) is { } label)
                return label;
            position = start;
            return PeriodicTable.Find(symbol)
                ?? symbol switch
                {
                    "D" => Label("H", 2),
                    "T" => Label("H", 3),
                    "R" or "X" => throw new FormatException($"it has an unspecified group ({symbol})"),
                    _ => throw new FormatException($"\"{symbol}\" is not a stable element"),
                };
        }

        if (ReadEnclosedNumber() is { } prefix)
            return Label(ReadSymbol(), prefix);
        var opener = Next;
        if (opener is not ('^' or '[' or '(') || position + 1 >= text.Length || !char.IsAsciiDigit(text[position + 1]))
            return null;
        position++;
        var massNumber = ReadNumber()!.Value;
        var labelled = Label(ReadSymbol(), massNumber);
        if (opener == '^')
            return labelled;

        // "[13C6]" carries its count inside the brackets.
        if (ReadNumber() is > 1 and var inner)
        {
            counts.Add(new AtomCount(labelled, inner - 1));
        }

        if (Next is not (']' or ')'))
            throw new FormatException("an isotope label is not closed");
        position++;
        return labelled;
    }

    private static Element Label(ReadOnlySpan<char> symbol, int massNumber) =>
        PeriodicTable.FindLabel(symbol, massNumber) ?? throw new FormatException($"{massNumber}{symbol} is not a known isotope");

    private ReadOnlySpan<char> ReadSymbol()
    {
        var start = position;
        if (char.IsAsciiLetterUpper(Next))
            position++;
        if (position > start && char.IsAsciiLetterLower(Next))
            position++;
        return text[start..position];
    }

    private int? ReadEnclosedNumber()
    {
        if (Next is not ('(' or '['))
            return null;
        var start = position++;
        if (ReadNumber() is { } number && Next is ')' or ']')
        {
            position++;
            return number;
        }

        position = start;
        return null;
    }

    private int? ReadNumber()
    {
        if (!char.IsAsciiDigit(Next))
            return null;
        var number = 0;
        while (char.IsAsciiDigit(Next))
        {
            number = (number * 10) + (text[position++] - '0');
            if (number > MaxAtoms)
                throw new FormatException($"it has more than {MaxAtoms} atoms of one element");
        }

        return number;
    }
}
