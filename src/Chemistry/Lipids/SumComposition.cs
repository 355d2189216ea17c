using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Chemistry.Lipids;

/// <summary>All that a formula can tell of a lipid of a known class: the totals over its chains, as in PC O-34:2 or SM 34:1;O2.</summary>
/// <param name="Oxygens">Those in the chains, beside their ester, ether or amide bonds.</param>
internal sealed partial record SumComposition(LipidClass Class, bool IsEther, int Carbons, int DoubleBonds, int Oxygens)
{
    private static readonly Formula Oxygen = Formula.Parse("O");
    private static readonly Formula Carbon = Formula.Parse("C");

    public Formula ToFormula() =>
        Formula.Combine(Carbon, Carbons, Formula.Hydrogen, 2 * (Carbons - DoubleBonds + (IsEther ? 1 : 0)))
        + Formula.Combine(Class.Core, 1, Oxygen, Oxygens - (IsEther ? 1 : 0));

    public override string ToString() =>
        $"{Class.Name} {(IsEther ? "O-" : "")}{Carbons}:{DoubleBonds}{(Oxygens > 0 ? ";O" : "")}{(Oxygens > 1 ? Oxygens : null)}";

    /// <summary>
    /// Reads a name as HMDB, LIPID MAPS or MS-DIAL write it. They spell oxygens and vinyl ethers in many ways, so those are taken from
    /// the formula. Null if the name is no lipid's or disagrees with the formula, as that of a labelled standard does.
    /// </summary>
    public static SumComposition? Of(string name, Formula formula)
    {
        if (!name.Contains(':') || Shorthand().Match(name) is not { Success: true } match)
            return null;
        if (LipidClass.Named(match.Groups["class"].Value) is not { } kind)
            return null;
        var text = match.Groups["chains"].ValueSpan;
        var (carbons, namedBonds, isChainMissing) = AddChains(text);
        kind = isChainMissing ? kind.Lyso ?? kind : kind;
        var isEther = Ether().IsMatch(text);
        var ethers = isEther ? 1 : 0;
        var oxygens = formula.Count("O") - kind.Core.Count("O") + ethers;
        var doubleBonds = carbons + ethers - ((formula.Count("H") - kind.Core.Count("H")) / 2);
        if (oxygens < 0 || doubleBonds < namedBonds || doubleBonds > namedBonds + ethers + oxygens)
            return null;
        var sum = new SumComposition(kind, isEther, carbons, doubleBonds, oxygens);
        return sum.ToFormula().Equals(formula) ? sum : null;
    }

    private static (int Carbons, int DoubleBonds, bool IsChainMissing) AddChains(ReadOnlySpan<char> text)
    {
        var carbons = 0;
        var doubleBonds = 0;
        var isChainMissing = false;
        foreach (var found in Chain().EnumerateMatches(text))
        {
            var chain = text.Slice(found.Index, found.Length);
            var length = int.Parse(chain[..chain.IndexOf(':')], CultureInfo.InvariantCulture);
            carbons += length;
            doubleBonds += int.Parse(chain[(chain.IndexOf(':') + 1)..], CultureInfo.InvariantCulture);
            isChainMissing |= length == 0;
        }

        return (carbons, doubleBonds, isChainMissing);
    }

    // The class may carry a subclass, as Cer-NS and PIP[3'] do. MS-DIAL repeats the lipid with its chains after a bar.
    [GeneratedRegex(
        @"^(?:Ganglioside |Ether|Ox)?(?<class>.{2,30}?)(?:\[[^\]]{1,8}\]|(?<=Cer)[-_][A-Z]{2,4})?[ (]{0,2}"
            + @"(?<chains>(?:[OoPp]-|dm|[dtm])?[0-9]{1,3}:[0-9][^|]{0,200})"
    )]
    private static partial Regex Shorthand();

    [GeneratedRegex("[0-9]{1,3}:[0-9]{1,2}")]
    private static partial Regex Chain();

    // O-16:0, P-16:0, dm16:0, 16:0e or 16:0p.
    [GeneratedRegex("(?<![A-Za-z])(?:[OoPp]-|dm)[0-9]|[0-9)][ep](?![a-z])")]
    private static partial Regex Ether();
}
