using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

internal static class PanelChecks
{
    /// <summary>Such a precursor has no row in the panel or in Skyline's list, which must not pass unnoticed.</summary>
    public static void WarnOfEmpty(DesignedPrecursor[] designs, PanelSettings settings, INotices notices)
    {
        var empty = Array.FindAll(designs, design => design.Panel.Transitions.Length == 0);
        if (empty.Length == 0)
            return;
        string[] names = [.. empty.SelectMany(design => design.Precursor.Targets).Select(target => target.Name).Distinct()];
        notices.Warn(
            $"No transition within m/z {settings.MinMz} to {settings.MaxMz} for {Words.Count(empty.Length, "precursor")} "
                + $"({InputException.QuoteFirst(5, names)}). Set --min-mz and --max-mz to the range of your instrument."
        );
    }
}
