using Ionweave.Chemistry;
using Ionweave.Chemistry.Lipids;
using Ionweave.Chemistry.Names;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>Says when two names of one formula mean what a spectrum cannot tell apart.</summary>
internal static class CompoundNames
{
    private static readonly int Handedness = NameKey.Of("D L R S").Marks;
    private static readonly ILookup<Formula, LibraryEntry> BuiltIn = BuiltInLibrary.Entries.ToLookup(entry => entry.Formula);

    /// <summary>
    /// Equal for spellings of one name, for mirror images, for the built-in library's synonyms, and for lipids of one sum composition.
    /// Empty for a name without letters or digits.
    /// </summary>
    public static string KeyOf(string name, Formula formula)
    {
        if (LipidOf(name, formula) is { } lipid)
            return lipid.ToString();
        var own = KeyOf(name);
        var entry = BuiltIn[formula]
            .FirstOrDefault(entry => Array.Exists(entry.Keys, key => key.Text == own.Text && !key.Contradicts(own)));
        var (text, marks) = entry is null ? own : KeyOf(entry.Name);
        return text.Length == 0 ? "" : $"{text} {marks}";
    }

    /// <summary>Null unless the name is that of a lipid whose chains could be arranged in other ways.</summary>
    public static SumComposition? LipidOf(string name, Formula formula) =>
        SumComposition.Of(name, formula) is { Class.HasTrivialNames: false } lipid ? lipid : null;

    private static NameKey KeyOf(string name)
    {
        var (text, marks) = NameKey.Of(name);
        return new NameKey(text, marks & ~Handedness);
    }
}
