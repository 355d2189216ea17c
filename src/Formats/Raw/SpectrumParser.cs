using System.Globalization;

namespace Ionweave.Formats.Raw;

/// <summary>What the parsers of mzML and mzXML share. They decode the spectra of one MS level and only count the others.</summary>
internal abstract class SpectrumParser(XmlScanner xml, int wantedLevel, Action<Spectrum> onSpectrum)
{
    public int OtherSpectra { get; protected set; }

    protected int WantedLevel { get; } = wantedLevel;

    protected XmlScanner Xml { get; } = xml;

    protected ArrayDecoder Decoder { get; } = new();

    protected Spectrum Spectrum { get; } = new();

    /// <summary>Reads from the root's opening tag to its closing one.</summary>
    public abstract void ReadAll();

    protected static int PointCount(ReadOnlySpan<byte> text) =>
        XmlScanner.Number(text, "array length") is >= 0 and <= Spectrum.MaxPoints and var count
            ? (int)count
            : throw new FormatException($"a spectrum declares {XmlScanner.Quote(text)} points, and the limit is {Spectrum.MaxPoints:N0}");

    /// <summary>For a detail without which the spectrum is still of use.</summary>
    protected static double? OptionalNumber(ReadOnlySpan<byte> text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    protected void ForgetPrecursor()
    {
        Spectrum.PrecursorMz = double.NaN;
        Spectrum.PrecursorCharge = 0;
        Spectrum.IsolationWidth = 0;
    }

    protected void Deliver()
    {
        if (WantedLevel == 1 && double.IsNaN(Spectrum.RtSeconds))
        {
            throw new NotSupportedException(
                "an MS1 spectrum has no retention time. Convert the LC-MS run again with msconvert, which keeps the times."
            );
        }
        Spectrum.RequirePlausibleValues();
        onSpectrum(Spectrum);
    }
}
