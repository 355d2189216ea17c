using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

/// <summary>
/// A small-molecule transition list with Skyline's column names. Its times are in minutes, and a window is the whole width.
/// </summary>
internal static class SkylineList
{
    public const string FileName = "skyline.csv";

    private const int MaxNames = 2;
    private const int MaxNameLength = 50;

    private static readonly string[] Columns =
    [
        "Molecule List Name",
        "Molecule Name",
        "Precursor m/z",
        "Precursor Charge",
        "Product m/z",
        "Product Charge",
        "Explicit Collision Energy",
        "Explicit Retention Time",
        "Explicit Retention Time Window",
        "Note",
    ];

    /// <summary>A precursor becomes one molecule for each time at which its candidates elute, all with the same transitions.</summary>
    public static void Write(Stream stream, DesignedPrecursor[] designs, double[] bandEnergiesEv, double rtWindowSeconds)
    {
        using var writer = new TableWriter(stream, Columns, ',');
        foreach (var (precursor, panel) in designs)
        {
            var charge = (int)precursor.Polarity;
            foreach (var elution in ByTime(precursor))
            {
                var mz = elution.Sum(target => target.Prior * target.PrecursorMz(precursor.Polarity)) / elution.Sum(target => target.Prior);
                var name =
                    $"{Names(elution)} {precursor.BinMz:0.0} {precursor.Polarity.Name()}"
                    + $"{(elution.Key is null ? "" : $" at {elution.Key:0.##} s")}";
                foreach (var (use, transition) in ByUse(panel))
                {
                    writer.Text($"{precursor.Polarity}").Text(use > 1 ? $"{name} ({use})" : name).Number(mz, 4).Number(charge);
                    writer.Number(transition.ProductMz, 4).Number(charge).Number(bandEnergiesEv[(int)transition.Product.Band], 1);
                    (elution.Key is { } seconds ? writer.Number(seconds / 60, 4).Number(rtWindowSeconds / 60, 4) : writer.Blank(2))
                        .Text($"{transition.Product}")
                        .EndRow();
                }
            }
        }
    }

    /// <summary>The likeliest few.</summary>
    public static string Names(IEnumerable<Target> targets)
    {
        string[] names = [.. targets.OrderByDescending(target => target.Prior).Select(target => target.Name).Distinct()];
        var shown = names.Take(MaxNames).Select(name => name.Length > MaxNameLength ? $"{name[..MaxNameLength]}..." : name);
        return string.Join(" / ", shown) + (names.Length > MaxNames ? $" / {names.Length - MaxNames} more" : "");
    }

    /// <summary>
    /// Within one molecule a product is known by its m/z, so the same one at a further energy gets a molecule of its own.
    /// </summary>
    private static IEnumerable<(int Use, Transition Transition)> ByUse(Panel panel) =>
        panel
            .Transitions.GroupBy(transition => Protocol.Nominal(transition.ProductMz))
            .SelectMany(energies => energies.Select((transition, place) => (Use: place + 1, transition)))
            .OrderBy(entry => entry.Use);

    private static IEnumerable<IGrouping<double?, Target>> ByTime(Precursor precursor) =>
        precursor
            .Targets.SelectMany(target => target.RtSeconds.Cast<double?>().DefaultIfEmpty(), (target, seconds) => (target, seconds))
            .GroupBy(entry => entry.seconds, entry => entry.target)
            .OrderBy(elution => elution.Key);
}
