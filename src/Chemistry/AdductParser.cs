using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Chemistry;

/// <summary>
/// Reads adducts in their usual spellings: <c>[M+2H]2+</c>, <c>[M+2H]++</c>, <c>M+2H</c>, <c>(M-H)-</c>, and OpenMS's <c>M+FA-H;1-</c>.
/// </summary>
internal static partial class AdductParser
{
    private const int MaxLength = 100;

    private static readonly Dictionary<string, string> Abbreviations = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ACN"] = "C2H3N",
        ["MeCN"] = "C2H3N",
        ["MeOH"] = "CH4O",
        ["EtOH"] = "C2H6O",
        ["IPA"] = "C3H8O",
        ["IsoProp"] = "C3H8O",
        ["DMSO"] = "C2H6OS",
        ["FA"] = "CH2O2",
        ["Formate"] = "CHO2",
        ["HAc"] = "C2H4O2",
        ["AcOH"] = "C2H4O2",
        ["HOAc"] = "C2H4O2",
        ["Ac"] = "C2H3O2",
        ["OAc"] = "C2H3O2",
        ["Acetate"] = "C2H3O2",
        ["TFA"] = "C2HF3O2",
        ["NaFA"] = "CHNaO2",
        ["NaAc"] = "C2H3NaO2",
    };

    /// <summary>Throws <see cref="FormatException"/> with a reason that can be shown to the user.</summary>
    public static Adduct Parse(string written)
    {
        if (written.Length > MaxLength)
            throw new FormatException($"it is longer than {MaxLength} characters");
        var text = written.Replace('−', '-').Replace('–', '-').Replace('⁺', '+').Replace('⁻', '-').Replace(" ", "").TrimEnd('.', '•', '*');
        var match = Whole().Match(text);
        if (!match.Success)
            throw new FormatException("it should read like [M+H]+, [2M+Na]+ or [M-2H]2-");

        var molecules = Times(match.Groups["molecules"].Value);
        var name = $"[{(molecules > 1 ? molecules : "")}M";
        var change = Formula.Empty;
        var carriedCharge = 0;
        for (var i = 0; i < match.Groups["group"].Captures.Count; i++)
        {
            var sign = match.Groups["sign"].Captures[i].Value;
            var group = match.Groups["group"].Captures[i].Value;
            var times = Times(match.Groups["times"].Captures[i].Value);
            var formula = Formula.Parse(Abbreviations.GetValueOrDefault(group, group));
            var signedTimes = sign == "+" ? times : -times;
            change += formula * signedTimes;
            carriedCharge += signedTimes * Charge.OfCarrier(formula);
            name += $"{sign}{(times > 1 ? times : "")}{group}";
        }

        var charge = carriedCharge;
        if (match.Groups["charge"].Length > 0 && !Charge.TryParse(match.Groups["charge"].ValueSpan, out charge))
            throw new FormatException($"\"{match.Groups["charge"].Value}\" is not a charge");
        if (charge == 0 || Math.Abs(charge) > Charge.Max)
            throw new FormatException("its charge is not clear; write it after brackets, as in [M+H]+");
        if (PatternLimit.IsPassedBy(change))
            throw new FormatException(PatternLimit.Reason);
        return new Adduct($"{name}]{Charge.Format(charge)}", molecules, change, charge);
    }

    private static int Times(string digits) => digits.Length == 0 ? 1 : int.Parse(digits, CultureInfo.InvariantCulture);

    // "Cat" is how CliqueMS's tables write a molecule that is charged already.
    [GeneratedRegex(
        @"^(?<open>[\[(])?(?<molecules>[1-9]?)(?:M|Cat)"
            + @"(?:(?<sign>[+-])(?<times>(?:[1-9][0-9]?)?)(?<group>(?>(?:[A-Za-z][A-Za-z0-9]*|\([A-Za-z0-9]+\)[0-9]*)+)))*"
            + @"(?(open)[\])]);?(?<charge>[0-9+-]*)$"
    )]
    private static partial Regex Whole();
}
