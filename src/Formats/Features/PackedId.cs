using System.Globalization;
using System.Text.RegularExpressions;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>An id that holds a mass and a time.</summary>
/// <param name="Form">The program that is known for this spelling.</param>
internal readonly partial record struct PackedId(double Mass, double Time, MassKind Masses, string Form)
{
    public const string Examples = "85.065__24.64, 85.065_24.64 or M85.065T24.64";

    private const string Workbench = "Metabolomics Workbench";
    private const string Mz = @"(?<mass>[0-9]{1,6}(?:[.,][0-9]{1,20})?)";
    private const string Rt = @"(?<time>[0-9]{1,7}(?:[.,][0-9]{1,20})?(?:[eE]-[0-9]{1,2})?)";

    // R puts an X before a name that starts with a digit, and programs number the ids that would repeat.
    private const string Start = "^X?";
    private const string End = @"(?:(?:_| ?:|\.)[0-9]{1,4})?$";

    private static readonly (Regex Pattern, MassKind Masses, string Form)[] Spellings =
    [
        (Slashed(), MassKind.Mz, "MetaboAnalyst"),
        (WithAt(), MassKind.LikelyNeutral, "MetaboAnalyst"),
        (Underscored(), MassKind.LikelyMz, Workbench),
        (Lettered(), MassKind.Mz, "xcms names"),
        (TimeThenMz(), MassKind.Mz, "Progenesis names"),
        (TimeThenNeutral(), MassKind.Neutral, "Progenesis names"),
    ];

    /// <summary>Whether two bare numbers make sense only with the time first.</summary>
    public bool LooksReversed => Form == Workbench && Mass < 30 && Time >= 50;

    public PackedId Reversed => this with { Mass = Time, Time = Mass };

    /// <summary>
    /// Whether this shows a table to have such ids, which takes more than <c>1_2</c>, or a nominal mass as in <c>M85T24</c>.
    /// </summary>
    public static bool IsOne(string id) =>
        Parse(id) is { } packed
        && (packed.LooksReversed ? packed.Time : packed.Mass) is var mass
        && id.AsSpan().ContainsAny('.', ',')
        && (packed.Form == "MetaboAnalyst" || (mass >= 30 && !double.IsInteger(mass)));

    public static PackedId? Parse(string id)
    {
        foreach (var (pattern, masses, form) in Spellings)
        {
            if (pattern.Match(id) is { Success: true, Groups: var groups })
                return new PackedId(Number(groups["mass"]), Number(groups["time"]), masses, form);
        }

        return null;

        static double Number(Group digits) => double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture);
    }

    /// <summary>Whether this starts a row or column that gives each sample's class.</summary>
    public static bool IsClassLabel(string cell) =>
        Header.KeyOf(cell)
            is "label"
                or "labels"
                or "class"
                or "classes"
                or "group"
                or "groups"
                or "condition"
                or "phenotype"
                or "batch"
                or "factors";

    [GeneratedRegex($"{Start}{Mz} ?(?:__|/) ?{Rt}{End}")]
    private static partial Regex Slashed();

    [GeneratedRegex($"{Start}{Mz} ?@ ?{Rt}{End}")]
    private static partial Regex WithAt();

    [GeneratedRegex($"{Start}{Mz}_{Rt}{End}")]
    private static partial Regex Underscored();

    [GeneratedRegex($"^M{Mz}_?T{Rt}{End}")]
    private static partial Regex Lettered();

    [GeneratedRegex($"{Start}{Rt}_{Mz}m[/.]?z{End}")]
    private static partial Regex TimeThenMz();

    [GeneratedRegex($"{Start}{Rt}_{Mz}n{End}")]
    private static partial Regex TimeThenNeutral();
}
