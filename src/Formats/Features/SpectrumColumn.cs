using System.Globalization;
using Ionweave.Formats.Text;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Features;

/// <summary>
/// MS-DIAL's column of MS/MS spectra, whose cells read <c>65.038:5 92.050:31</c> or, in a run's peak list, <c>65.038 5;92.050 31</c>.
/// </summary>
internal sealed class SpectrumColumn(DelimitedTable table, int column)
{
    public const string Key = "msmsspectrum";

    private string? firstFault;
    private int faults;

    /// <summary>The spectra of each aligned feature, from those of each run's rows.</summary>
    public static PeakList[][] Gather(PeakList[][][] ofRun, Alignment alignment)
    {
        var ofFeature = ofRun
            .SelectMany((rows, run) => rows.SelectMany((own, row) => own.Select(spectrum => (alignment.FeatureOf[run][row], spectrum))))
            .ToLookup(link => link.Item1, link => link.spectrum);
        return ofFeature.Count == 0 ? [] : [.. alignment.Features.Select((_, feature) => ofFeature[feature].ToArray())];
    }

    /// <summary>Of the table's current row; null if it has none.</summary>
    public PeakList? Read()
    {
        if (column < 0 || NumberStyle.IsMissing(table[column]))
            return null;
        var cell = table[column];
        var peaks = new List<(double, double)>();
        var mz = double.NaN;
        foreach (var range in cell.SplitAny(" :;"))
        {
            if (cell[range].IsEmpty)
                continue;
            var text = cell[range].Contains(',') ? cell[range].ToString().Replace(',', '.') : cell[range];
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || !double.IsFinite(value))
                return Fault();
            if (!double.IsNaN(mz))
                peaks.Add((mz, value));
            mz = double.IsNaN(mz) ? value : double.NaN;
        }

        return double.IsNaN(mz) ? PeakList.Of(peaks) : Fault();
    }

    /// <summary>A spreadsheet cuts long cells short, and takes a lone peak for a time of day. The features still count.</summary>
    public void WarnOfFaults()
    {
        if (firstFault is not null)
        {
            table.File.Warnings.Add(
                $"{firstFault} is not a spectrum such as 65.038:5 92.050:31. {Words.Count(faults, "such cell")} will not be used. "
                    + "Give the table as MS-DIAL wrote it, without saving it in a spreadsheet."
            );
        }
    }

    private PeakList? Fault()
    {
        firstFault ??= table.Error(InputException.Quote(table[column])).Message;
        faults++;
        return null;
    }
}
