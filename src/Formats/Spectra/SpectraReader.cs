using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Spectra;

/// <summary>Why an entry of a file of spectra is not used.</summary>
internal enum NoSpectrum
{
    WithoutPeaks,
    OtherLevel,
    WithoutPrecursor,
    WideIsolation,
    Damaged,
}

/// <summary>What a file of measured spectra holds.</summary>
/// <param name="Spectra">How many MS/MS spectra have peaks and a precursor.</param>
/// <param name="SaysPositive">Whether most have a positive charge, which is no proof of their mode.</param>
internal sealed record SpectraSummary(
    InputSource Source,
    string Format,
    int Spectra,
    IReadOnlyDictionary<NoSpectrum, int> LeftOut,
    bool SaysPositive
)
{
    /// <summary>Such as "13 without peaks, 2 damaged".</summary>
    public string LeftOutText => string.Join(", ", LeftOut.Select(entry => $"{entry.Value:N0} {Describe(entry.Key)}"));

    private static string Describe(NoSpectrum reason) =>
        reason switch
        {
            NoSpectrum.WithoutPeaks => "without peaks",
            NoSpectrum.OtherLevel => "of another MS level",
            NoSpectrum.WithoutPrecursor => "without a precursor m/z",
            NoSpectrum.WideIsolation => $"isolated more than {SpectraReader.MaxIsolationWidth} m/z wide, as in DIA",
            _ => "damaged",
        };
}

/// <summary>Streams the measured MS/MS spectra of an MGF, MSP, mzML or mzXML file.</summary>
internal sealed class SpectraReader(Action<MeasuredSpectrum> onSpectrum)
{
    public const double MaxIsolationWidth = 10;

    private readonly SortedDictionary<NoSpectrum, int> leftOut = [];
    private int count;
    private int positiveCharges;

    public static bool IsMgf(InputFile file) =>
        !file.IsWorkbook && file.Start.Split('\n', '\r').Any(line => MgfReader.IsStart(line.Trim()));

    public SpectraSummary ReadRun(string path)
    {
        var (source, format) = RawFile.ReadMs2(path, Add);
        return Finish(source, format, "Name a run that was measured with data-dependent MS/MS (DDA), and convert it with all its levels.");
    }

    public SpectraSummary Read(InputFile file)
    {
        var records = SpectrumRecords.Read(file)
            ?? throw new InputException(
                $"{file.Path} is no file of spectra: it has neither the BEGIN IONS of MGF nor the Num Peaks of MSP. "
                    + "Name an MGF, MSP, mzML or mzXML file."
            );
        (int Line, string Reason)? damage = null;
        foreach (var record in records)
        {
            damage ??= record.Damage;
            Add(record);
        }

        if (damage is var (line, reason))
        {
            var problem =
                $"{file.Path}, line {line}: a spectrum is damaged, since {reason}. Correct it, or export the file again. "
                + $"Left out as damaged: {leftOut[NoSpectrum.Damaged]:N0}.";
            file.Warnings.Add(count > 0 ? problem : throw new InputException(problem));
        }

        return Finish(file.Source, IsMgf(file) ? "MGF" : "MSP", "Export the MS/MS spectra again, with their precursors and peaks.");
    }

    private void Add(SpectrumRecord record)
    {
        if (record.Damage is not null || SpectrumFields.IsOfAnotherLevel(record))
        {
            LeaveOut(record.Damage is null ? NoSpectrum.OtherLevel : NoSpectrum.Damaged);
            return;
        }

        var precursorMz = SpectrumFields.PrecursorMz(record);
        if (Keep(precursorMz, record.Peaks) is not { } peaks)
            return;
        positiveCharges += record.Find("charge").Contains('+') ? 1 : 0;
        onSpectrum(new(SpectrumFields.Id(record), precursorMz, SpectrumFields.RtSeconds(record), SpectrumFields.PolarityOf(record), peaks));
    }

    private void Add(Spectrum scan)
    {
        if (scan.IsolationWidth > MaxIsolationWidth)
        {
            LeaveOut(NoSpectrum.WideIsolation);
            return;
        }

        if (scan.IsProfile)
            scan.Mz.Sort(scan.Intensities);
        var points = new (double, double)[scan.IsProfile ? Centroids.PickInPlace(scan.Mz, scan.Intensities) : scan.Count];
        for (var i = 0; i < points.Length; i++)
            points[i] = (scan.Mz[i], scan.Intensities[i]);
        if (Keep(scan.PrecursorMz, points) is { } peaks)
            onSpectrum(new MeasuredSpectrum("", scan.PrecursorMz, scan.RtSeconds, scan.Polarity, peaks));
    }

    private PeakList? Keep(double precursorMz, IEnumerable<(double, double)> points)
    {
        var peaks = PeakList.Of(points);
        if (peaks is null || precursorMz is not (> 0 and < 1e7))
        {
            LeaveOut(peaks is null ? NoSpectrum.WithoutPeaks : NoSpectrum.WithoutPrecursor);
            return null;
        }

        count++;
        return peaks;
    }

    private void LeaveOut(NoSpectrum reason) => leftOut[reason] = leftOut.GetValueOrDefault(reason) + 1;

    private SpectraSummary Finish(InputSource source, string format, string cure)
    {
        var summary = new SpectraSummary(source, format, count, leftOut, 2 * positiveCharges > count);
        return count > 0
            ? summary
            : throw new InputException(
                $"{source.Path} holds no MS/MS spectrum{(leftOut.Count > 0 ? $" that can be used: {summary.LeftOutText}" : "")}. {cure}"
            );
    }
}
