using System.Text;
using System.Xml;
using Ionweave.Chemistry;

namespace Ionweave.Formats.Raw;

/// <summary>Reads mzXML 2 and 3, where MSn scans follow their MS1 scan or stand inside it, after its peaks.</summary>
internal sealed class MzxmlParser(XmlScanner xml, int wantedLevel, Action<Spectrum> onSpectrum)
    : SpectrumParser(xml, wantedLevel, onSpectrum)
{
    private double[] pairs = [];
    private bool isScanOpen,
        hasMz,
        hasIntensities;
    private bool? isRunCentroided;

    public override void ReadAll()
    {
        while (Xml.MoveNext())
        {
            if (Xml.Name.SequenceEqual("scan"u8))
            {
                FinishScan();
                if (!Xml.IsEnd)
                    StartScan();
            }
            else if (isScanOpen && Xml.IsStartOf("peaks"u8))
            {
                ReadPeaks();
            }
            else if (isScanOpen && Xml.IsStartOf("precursorMz"u8))
            {
                ReadPrecursor();
            }
            else if (Xml.IsStartOf("dataProcessing"u8) && isRunCentroided != true)
            {
                isRunCentroided = IsCentroided() ?? isRunCentroided;
            }
        }
    }

    private static double Seconds(ReadOnlySpan<byte> duration)
    {
        if (duration is [(byte)'P', (byte)'T', .. var seconds, (byte)'S'] && !seconds.ContainsAny("HM"u8))
            return XmlScanner.Number(seconds, "retention time");
        try
        {
            return duration.IsEmpty ? double.NaN : XmlConvert.ToTimeSpan(Encoding.UTF8.GetString(duration)).TotalSeconds;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            // The standard allows a fraction only in the seconds, but writers put one in the minutes too.
            return duration is [(byte)'P', (byte)'T', .. var minutes, (byte)'M']
                ? 60 * XmlScanner.Number(minutes, "retention time")
                : throw new FormatException($"the retention time {XmlScanner.Quote(duration)} is not a duration such as PT61.5S");
        }
    }

    private bool? IsCentroided() => Xml.Attribute("centroided"u8) is [var first, ..] ? first is (byte)'1' or (byte)'t' : null;

    private void StartScan()
    {
        if (XmlScanner.Number(Xml.Attribute("msLevel"u8), "MS level") != WantedLevel)
        {
            OtherSpectra++;
            return;
        }

        isScanOpen = true;
        hasMz = false;
        hasIntensities = false;
        ForgetPrecursor();
        Spectrum.Resize(PointCount(Xml.Attribute("peaksCount"u8)));
        Spectrum.RtSeconds = Seconds(Xml.Attribute("retentionTime"u8));
        Spectrum.IsProfile = (IsCentroided() ?? isRunCentroided) == false;
        Spectrum.Window =
            OptionalNumber(Xml.Attribute("startMz"u8)) is { } low && OptionalNumber(Xml.Attribute("endMz"u8)) is { } high
                ? (low, high)
                : null;
        Spectrum.Polarity = Xml.Attribute("polarity"u8) switch
        {
            [(byte)'+'] => Polarity.Positive,
            [(byte)'-'] => Polarity.Negative,
            _ => null,
        };
    }

    private void ReadPrecursor()
    {
        Spectrum.PrecursorCharge = (int)Math.Abs(OptionalNumber(Xml.Attribute("precursorCharge"u8)) ?? 0);
        Spectrum.IsolationWidth = OptionalNumber(Xml.Attribute("windowWideness"u8)) ?? 0;
        Spectrum.PrecursorMz = OptionalNumber(Xml.ReadText()) ?? double.NaN;
    }

    private void ReadPeaks()
    {
        var content = Encoding.UTF8.GetString(Xml.Attribute("contentType"u8));
        var encoding = new ArrayEncoding(
            Xml.Attribute("precision"u8).SequenceEqual("64"u8) ? NumberType.Float64 : NumberType.Float32,
            Xml.Attribute("compressionType"u8).SequenceEqual("zlib"u8),
            IsBigEndian: !Xml.Attribute("byteOrder"u8).StartsWith("little"u8)
        );
        if (content is "m/z" or "intensity")
        {
            Decoder.Decode(Xml.ReadText(), encoding, content == "m/z" ? Spectrum.Mz : Spectrum.Intensities);
            hasMz = hasMz || content == "m/z";
            hasIntensities = hasIntensities || content == "intensity";
        }
        else if (content is "" or "m/z-int")
        {
            // ReAdW writes one pair of zeros into a scan without peaks.
            var text = Xml.ReadText();
            if (Spectrum.Count == 0 && text.Length <= 24)
                return;
            if (pairs.Length < 2 * Spectrum.Count)
                pairs = new double[2 * Spectrum.Count];
            Decoder.Decode(text, encoding, pairs.AsSpan(0, 2 * Spectrum.Count));
            Span<double> mz = Spectrum.Mz;
            Span<double> intensities = Spectrum.Intensities;
            for (var i = 0; i < mz.Length; i++)
            {
                mz[i] = pairs[2 * i];
                intensities[i] = pairs[(2 * i) + 1];
            }
            hasMz = true;
            hasIntensities = true;
        }
    }

    private void FinishScan()
    {
        if (!isScanOpen)
            return;
        isScanOpen = false;
        if (Spectrum.Count > 0 && !(hasMz && hasIntensities))
            throw new FormatException("a scan lacks the m/z values or intensities of its peaks");
        Deliver();
    }
}
