using Ionweave.Chemistry.Names;

namespace Ionweave.Chemistry;

/// <summary>
/// The core of the built-in library. Whatever looks for formulas that any sample holds, such as calibration, uses these alone: more
/// formulas would only match more often by chance.
/// </summary>
internal static class CommonMetabolites
{
    public static LibraryEntry[] All { get; } = LibraryEntry.ReadAll("common-metabolites.tsv");

    public static IReadOnlySet<Formula> Formulas { get; } = All.Select(entry => entry.Formula).ToHashSet();
}
