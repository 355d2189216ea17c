using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Raw;

/// <summary>
/// What a raw file holds. All but <paramref name="OtherSpectra"/> covers MS1 spectra only; the times are NaN without any.
/// </summary>
/// <param name="Format">"mzML" or "mzXML".</param>
internal sealed record RawSummary(
    InputSource Source,
    string Format,
    int Ms1Spectra,
    int PositiveSpectra,
    int NegativeSpectra,
    int ProfileSpectra,
    int OtherSpectra,
    long Points,
    double SumIntensity,
    double FirstRtSeconds,
    double LastRtSeconds
);

/// <summary>Streams the spectra of an mzML or mzXML file, gzipped or not, holding one spectrum at a time.</summary>
internal static class RawFile
{
    /// <param name="onSpectrum">May reorder or change the spectrum's points, but not keep them.</param>
    public static RawSummary Read(string path, Action<Spectrum>? onSpectrum = null, CancellationToken cancellation = default) =>
        ReadLevel(path, Open(path), 1, onSpectrum, cancellation);

    /// <inheritdoc cref="Read(string, Action{Spectrum}?, CancellationToken)"/>
    public static RawSummary Read(TaskFile file, Action<Spectrum> onSpectrum, CancellationToken cancellation) =>
        ReadLevel(file.Path, file.Open(), 1, onSpectrum, cancellation);

    /// <summary>Streams the MS/MS spectra instead, as they are stored, and leaves all others undecoded.</summary>
    public static (InputSource Source, string Format) ReadMs2(string path, Action<Spectrum> onSpectrum)
    {
        var summary = ReadLevel(path, Open(path), 2, onSpectrum, default);
        return (summary.Source, summary.Format);
    }

    public static InputException NotRaw(string path) =>
        new($"{path} is neither mzML nor mzXML. Name a raw run in one of these formats; ProteoWizard's msconvert writes both.");

    private static RawSummary ReadLevel(string path, Stream file, int level, Action<Spectrum>? onSpectrum, CancellationToken cancellation)
    {
        using var content = new RawContent(path, file);
        var xml = new XmlScanner(content.Xml);
        var count = 0;
        var positive = 0;
        var negative = 0;
        var profile = 0;
        var points = 0L;
        var sum = 0.0;
        var first = double.NaN;
        var last = double.NaN;
        try
        {
            xml.MoveNext();
            SpectrumParser parser =
                xml.IsStartOf("mzML"u8) || xml.IsStartOf("indexedmzML"u8) ? new MzmlParser(xml, level, Count)
                : xml.IsStartOf("mzXML"u8) || xml.IsStartOf("msRun"u8) ? new MzxmlParser(xml, level, Count)
                : throw NotRaw(path);
            parser.ReadAll();
            var format = parser is MzmlParser ? "mzML" : "mzXML";
            return new RawSummary(
                content.Finish(),
                format,
                count,
                positive,
                negative,
                profile,
                parser.OtherSpectra,
                points,
                sum,
                first,
                last
            );
        }
        catch (Exception error) when (error is FormatException or NotSupportedException or IOException or InvalidDataException)
        {
            const string Cure = "Copy or convert the run again.";
            throw error switch
            {
                FormatException => InputException.At(path, xml.Line, $"{error.Message}. The file is damaged. {Cure}"),
                NotSupportedException => InputException.At(path, xml.Line, error.Message),
                EndOfStreamException => InputException.At(
                    path,
                    xml.Line,
                    $"the file is truncated: it ends after {count:N0} MS{level} spectra, before its closing tag. {Cure}"
                ),
                InvalidDataException => new InputException($"{path} is a damaged or truncated gzip file. {Cure}"),
                _ => new InputException($"{path} cannot be read: {error.Message} {Cure}"),
            };
        }

        void Count(Spectrum spectrum)
        {
            cancellation.ThrowIfCancellationRequested();
            count++;
            positive += spectrum.Polarity == Polarity.Positive ? 1 : 0;
            negative += spectrum.Polarity == Polarity.Negative ? 1 : 0;
            profile += spectrum.IsProfile ? 1 : 0;
            points += spectrum.Count;
            first = double.MinNumber(first, spectrum.RtSeconds);
            last = double.MaxNumber(last, spectrum.RtSeconds);
            sum += FixedOrder.Sum(spectrum.Intensities);
            onSpectrum?.Invoke(spectrum);
        }
    }

    private static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw RawFormat.VendorOfFolder(path) is { } vendor
                ? RawFormat.NeedsConversion(path, vendor)
                : new InputException($"{path} is a folder. Name an mzML or mzXML file in it.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: there is no such raw file. Check its name and folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message} Check its permissions.");
        }
    }
}
