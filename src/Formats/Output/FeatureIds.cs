using System.Text;
using Ionweave.Formats.Features;

namespace Ionweave.Formats.Output;

/// <summary>Gives each id one spelling that every result file can hold as it is, and keeps distinct ids distinct.</summary>
internal static class FeatureIds
{
    /// <summary>The table under the ids that the results use, with a warning if any of them is not the user's.</summary>
    public static FeatureFile Respell(FeatureFile features, InputFile file)
    {
        var given = features.Table.Ids;
        var ids = Spell(given);
        var changed = given.Zip(ids).Where(id => id.First != id.Second).ToArray();
        if (changed.Length == 0)
            return features;
        var examples = changed.Take(3).Select(id => $"{InputException.Quote(id.First)} as {InputException.Quote(id.Second)}");
        file.Warnings.Add(
            $"{file.Path}: {Words.Count(changed.Length, "id")} would be misread in a spreadsheet, XML or mzTab-M. "
                + $"Every result spells {string.Join(", ", examples)}{(changed.Length > 3 ? ", and so on" : "")}. "
                + "To avoid that, change them in the table, or number the rows with --id-column none."
        );
        return features with { Table = features.Table with { Ids = ids }, RespeltIds = changed.ToDictionary() };
    }

    /// <summary>A text that needs no change never gets one, so results that are read back keep their ids.</summary>
    public static string[] Spell(string[] distinct)
    {
        var spelt = Array.ConvertAll(distinct, Safe);
        if (spelt.AsSpan().SequenceEqual(distinct))
            return distinct;
        var taken = distinct.Where((text, i) => text == spelt[i]).ToHashSet();
        var uses = new Dictionary<string, int>();
        for (var i = 0; i < spelt.Length; i++)
        {
            var stem = spelt[i];
            while (stem != distinct[i] && !taken.Add(spelt[i]))
            {
                uses[stem] = uses.GetValueOrDefault(stem, 1) + 1;
                spelt[i] = Safe($"{stem}~{uses[stem]}");
            }
        }

        return spelt;
    }

    /// <summary>The place of each id, under the results' spelling and under the user's, for files that refer to features.</summary>
    public static Dictionary<string, int> Places(string[] ids, IReadOnlyDictionary<string, string> respelt)
    {
        var places = ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var (given, id) in respelt)
            places[given] = places[id];
        return places;
    }

    private static string Safe(string text)
    {
        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            text = string.Concat(text.EnumerateRunes().Select(rune => IsPrintable(rune) ? rune.ToString() : " ")).Trim();

        // In mzTab, null stands for no value, and a leading quote opens a quoted cell.
        return text is "" or ['"', ..] || text.Equals("null", StringComparison.OrdinalIgnoreCase) ? $"'{text}" : TableWriter.Defuse(text);
    }

    private static bool IsPrintable(Rune rune) => !Rune.IsControl(rune) && rune.Value is not (0x2028 or 0x2029 or 0xFFFE or 0xFFFF);
}
