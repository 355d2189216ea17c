using System.Text;
using System.Text.RegularExpressions;

namespace Ionweave.Chemistry.Names;

/// <summary>
/// A compound's name without what its spellings differ in, so that "(S)-Malate(2-)" and "L-malic acid" have one text. It is loose,
/// because only names of one formula are ever compared.
/// </summary>
/// <param name="Marks">A bit for each of the <see cref="Opposites"/> that the name holds.</param>
internal sealed partial record NameKey(string Text, int Marks)
{
    // In pairs. N and O say where a group is attached.
    private static readonly string[] Opposites = ["l", "d", "r", "s", "z", "e", "n", "o"];

    private static readonly (string From, string To)[] GreekLetters =
    [
        ("α", "alpha"),
        ("β", "beta"),
        ("γ", "gamma"),
        ("δ", "delta"),
        ("ε", "epsilon"),
    ];

    private static readonly (string From, string To)[] Respellings =
    [
        ("icacid", "ate"),
        ("sulph", "sulf"),
        ("keto", "oxo"),
        ("propanoate", "propionate"),
        ("butanoate", "butyrate"),
        ("pentanoate", "valerate"),
        ("tartarate", "tartrate"),
        ("eicos", "icos"),
        ("pyranose", "se"),
        ("furanose", "se"),
        ("monophosph", "phosph"),
        ("bisphosph", "diphosph"),
    ];

    public static NameKey Of(string name)
    {
        var lower = Ornament().Replace(Replace(name.ToLowerInvariant(), GreekLetters), " ");
        var text = new StringBuilder();
        var marks = Ester().IsMatch(lower) ? 1 << Array.IndexOf(Opposites, "o") : 0;
        foreach (var found in Words().EnumerateMatches(lower))
        {
            var (kept, mark) = Read(lower.Substring(found.Index, found.Length));
            text.Append(kept);
            marks |= Array.IndexOf(Opposites, mark) is >= 0 and var bit ? 1 << bit : 0;
        }

        return new NameKey(Replace(text.ToString(), Respellings), marks);
    }

    /// <summary>Whether one name says D where the other says L, or the like. A name that says neither contradicts nothing.</summary>
    public bool Contradicts(NameKey other)
    {
        for (var pair = 0; pair < Opposites.Length; pair += 2)
        {
            if (((Marks >> pair) & 3, (other.Marks >> pair) & 3) is (1, 2) or (2, 1))
                return true;
        }

        return false;
    }

    private static (string Kept, string Mark) Read(string word) =>
        word switch
        {
            "l" or "d" or "r" or "s" or "z" or "e" or "n" or "o" => ("", word),
            "cis" => ("", "z"),
            "trans" => ("", "e"),
            "dl" or "rs" or "rac" or "meso" or "sn" or "all" => ("", ""),
            "sodium" or "disodium" or "potassium" or "salt" or "hydrochloride" or "hcl" or "hydrate" or "monohydrate" => ("", ""),
            "anion" or "cation" or "ion" or "zwitterion" => ("", ""),
            "alpha" or "a" or "ortho" => ("2", ""),
            "beta" or "b" or "meta" or "m" => ("3", ""),
            "gamma" or "g" or "para" or "p" => ("4", ""),
            "delta" => ("5", ""),
            "epsilon" => ("6", ""),
            ['n', >= '1' and <= '9'] or ['n', '1', >= '0' and <= '9'] => (word[1..], "n"),
            [>= '1' and <= '9', .., 'z' or 'e' or 'r' or 's'] when word.Length <= 3 => (word[..^1], word[^1..]),
            _ => (word, ""),
        };

    private static string Replace(string text, (string From, string To)[] pairs)
    {
        foreach (var (from, to) in pairs)
            text = text.Replace(from, to, StringComparison.Ordinal);
        return text;
    }

    // A charge, the anomer of a sugar, a remark at the end, or a centre's handedness in brackets. In 15S-HETE the number places a group.
    [GeneratedRegex(@"\([0-9]?[-+]\)|(?:alpha|beta)(?=-[dl]-)| \([^()]*\)$|(?<=[(,])[0-9]{1,2}[rs](?=(?:,[0-9a-z]+)*\))")]
    private static partial Regex Ornament();

    // Its alkyl group is on an oxygen: methyl nicotinate is not N-methylnicotinate.
    [GeneratedRegex("^(?:methyl|ethyl) [a-z]+ate$")]
    private static partial Regex Ester();

    [GeneratedRegex(@"[\p{L}0-9]+")]
    private static partial Regex Words();
}
