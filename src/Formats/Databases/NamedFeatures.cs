using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Retention;

namespace Ionweave.Formats.Databases;

/// <summary>The peaks that match a database's entries without a formula, and their place in the results.</summary>
internal sealed record NamedFeatures(ILookup<int, NamedIon> OfPeak, int Entries)
{
    /// <summary>Null if every entry has a formula.</summary>
    /// <param name="errorSeconds">The user's --rt-error.</param>
    public static NamedFeatures? Of(Database[] databases, Peaks peaks, Polarity polarity, double windowPpm, double? errorSeconds)
    {
        NamedIon[] entries = [.. databases.SelectMany(database => database.NamedIons)];
        if (entries.Length == 0)
            return null;
        var runSeconds = peaks.RtSeconds.Max();
        var error = runSeconds > 0 ? errorSeconds ?? TimeLibrary.UsualSpreadSeconds(runSeconds) : 0;
        return new NamedFeatures(NamedIons.Match(entries, peaks, polarity, windowPpm, error), entries.Length);
    }

    public void AddTo(AnnotationOutput result)
    {
        var peaks = result.Study.Peaks;
        result.Tables.NameWithoutFormula = peak => string.Join("; ", OfPeak[peak].Select(entry => entry.Name).Distinct());
        result.Tables.FeatureColumns.AddRange([
            new("listed_ids", (writer, peak) => writer.Text(string.Join(';', OfPeak[peak].Select(entry => entry.Id)))),
            new("listed_name", (writer, peak) => writer.Text(result.Tables.NameWithoutFormula(peak))),
            OfNearest("listed_ppm_error", (peak, entry) => MzIndex.ErrorPpm(result.MeasuredMz[peak], entry.Mz)),
            OfNearest("listed_rt_error_seconds", (peak, entry) => peaks.RtSeconds[peak] - entry.RtSeconds),
        ]);
        result.Summary.Add(
            ("Named", $"{Words.Count(OfPeak.Count, "feature")} by m/z and time, " + $"from a list of {Entries:N0} without formulas")
        );
    }

    private ExtraColumn<int> OfNearest(string name, Func<int, NamedIon, double> error) => new(name, (writer, peak) =>
        {
            if (OfPeak[peak].FirstOrDefault() is { } entry)
                writer.Number(error(peak, entry), 2);
            else
                writer.Blank();
        });
}
