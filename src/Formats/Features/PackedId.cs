using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>MetaboAnalyst's ids, which hold m/z and time: <c>85.065__24.64</c>, <c>85.065/24.64</c> or <c>85.065@24.64</c>.</summary>
internal static class PackedId
{
    public static bool IsOne(string id) => TryParse(id, out _, out _);

    public static bool TryParse(ReadOnlySpan<char> id, out double mz, out double time)
    {
        mz = 0;
        time = 0;
        var (at, length) = id.IndexOf("__") is >= 0 and var underscores ? (underscores, 2) : (id.IndexOfAny('/', '@'), 1);
        if (at <= 0)
            return false;
        var style = NumberStyle.ShownBy(id);
        return style.TryParse(id[..at], out mz) && style.TryParse(id[(at + length)..], out time) && id.ContainsAny('.', ',');
    }

    /// <summary>Whether this starts a row or column that gives each sample's class.</summary>
    public static bool IsClassLabel(string cell) =>
        Header.KeyOf(cell) is "label" or "labels" or "class" or "classes" or "group" or "groups" or "condition" or "phenotype" or "batch";
}
