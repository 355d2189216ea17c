using System.Globalization;
using System.Text.RegularExpressions;
using Ionweave.Chemistry;
using Ionweave.Formats.Features;

namespace Ionweave.Formats.Spectra;

/// <summary>What the fields of a measured spectrum say, under the names that the peak pickers give them in MGF and MSP.</summary>
internal static partial class SpectrumFields
{
    private const int MaxIdLength = 80;

    /// <summary>MZmine's export for SIRIUS puts a feature's isotope pattern among its spectra, as level 1.</summary>
    public static bool IsOfAnotherLevel(SpectrumRecord record) =>
        record.Find("mslevel", "spectrumtype").ToUpperInvariant() is "1" or "MS1" or "3" or "MS3" or "4" or "MS4";

    /// <summary>NaN without one. An intensity may follow it.</summary>
    public static double PrecursorMz(SpectrumRecord record) => FirstNumber(record.Find("pepmass", "precursormz", "selectedionmz"));

    /// <summary>NaN without a time. One without a unit is taken as minutes, which the linking checks.</summary>
    public static double RtSeconds(SpectrumRecord record)
    {
        var seconds = record.Find("rtinseconds");
        var text = seconds.Length > 0 ? seconds : record.Find("rtinminutes", "retentiontime", "rt", "rtime");
        var isSeconds =
            !text.Contains("min", StringComparison.OrdinalIgnoreCase) && (seconds.Length > 0 || text.AsSpan().ContainsAny("sS"));
        var time = Range().Match(text) is { Success: true } range
            ? (FirstNumber(range.Groups[1].Value) + FirstNumber(range.Groups[2].Value)) / 2
            : FirstNumber(text);
        return time * (isSeconds ? 1 : 60);
    }

    /// <summary>Several programs write <c>CHARGE=1+</c> whatever the mode, and xcms <c>0-</c>, so those say nothing.</summary>
    public static Polarity? PolarityOf(SpectrumRecord record) =>
        PolarityText.OfMode(record.Find("ionmode", "polarity", "ionpolarity"))
        ?? PolarityText.OfAdduct(record.Find("precursortype", "ion", "adduct", "adductionname"))
        ?? (record.Find("charge") is [>= '1' and <= '9', '-'] or ['-', >= '1' and <= '9'] ? Polarity.Negative : null);

    /// <summary>The field that is likeliest to hold the feature's id. It counts only where the precursor agrees.</summary>
    public static string Id(SpectrumRecord record)
    {
        if (record.Find("featureid") is { Length: > 0 } id)
            return id;
        foreach (var key in (ReadOnlySpan<string>)["comment", "title", "name"])
        {
            if (MsDialId().Match(record.Find(key)) is { Success: true } match)
                return match.Groups[1].Value;
        }

        return record.Find("scans", "comment", "title", "name") is { Length: <= MaxIdLength } text ? text : "";
    }

    private static double FirstNumber(string text) =>
        double.TryParse(Number().Match(text).Value.Replace(',', '.'), CultureInfo.InvariantCulture, out var value) && value < 1e9
            ? value
            : double.NaN;

    [GeneratedRegex(@"^[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"^([0-9.]+) *- *([0-9.]+)")]
    private static partial Regex Range();

    [GeneratedRegex(@"(?:^|\|)(?:PEAK)?ID=([0-9]+)")]
    private static partial Regex MsDialId();
}
