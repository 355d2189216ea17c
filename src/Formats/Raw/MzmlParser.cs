using System.Buffers.Text;
using System.Text;
using Ionweave.Chemistry;

namespace Ionweave.Formats.Raw;

/// <summary>Reads mzML 1.1 (HUPO-PSI) from start to end. An index is passed over, so it may be absent or stale.</summary>
internal sealed class MzmlParser(XmlScanner xml, int wantedLevel, Action<Spectrum> onSpectrum)
    : SpectrumParser(xml, wantedLevel, onSpectrum)
{
    private const int MaxGroupTerms = 100_000;

    private readonly Dictionary<string, List<Term>> groups = [];
    private int level;
    private ArrayEncoding encoding;
    private Accession? arrayKind;
    private bool hasUnknownCompression;

    /// <summary>The terms of the PSI-MS vocabulary that matter here.</summary>
    private enum Accession
    {
        UnknownCompression = -1,
        Irrelevant = 0,
        ScanStartTime = 1000016,
        LegacySelectedMz = 1000040,
        ChargeState = 1000041,
        Centroid = 1000127,
        Profile = 1000128,
        NegativeScan = 1000129,
        PositiveScan = 1000130,
        WindowUpperLimit = 1000500,
        WindowLowerLimit = 1000501,
        MsLevel = 1000511,
        MzArray = 1000514,
        IntensityArray = 1000515,
        Int32 = 1000519,
        Float32 = 1000521,
        Int64 = 1000522,
        Float64 = 1000523,
        Zlib = 1000574,
        Ms1Spectrum = 1000579,
        SelectedMz = 1000744,
        IsolationTarget = 1000827,
        IsolationLowerOffset = 1000828,
        IsolationUpperOffset = 1000829,
        CompensationVoltage = 1001581,
        Linear = 1002312,
        Integer = 1002313,
        Logarithm = 1002314,
        DriftTime = 1002476,
        LinearZlib = 1002746,
        IntegerZlib = 1002747,
        LogarithmZlib = 1002748,
        InverseMobility = 1002815,
    }

    public override void ReadAll()
    {
        List<Term>? group = null;
        var groupTerms = 0;
        while (Xml.MoveNext())
        {
            if (Xml.IsStartOf("spectrum"u8))
                ReadSpectrum();
            else if (Xml.Name.SequenceEqual("referenceableParamGroup"u8))
                group = Xml.IsEnd ? null : groups[Encoding.UTF8.GetString(Xml.Attribute("id"u8))] = [];
            else if (group is not null && Xml.IsStartOf("cvParam"u8))
                group.Add(ReadTerm());
            if (group is not null && ++groupTerms > MaxGroupTerms)
                throw new FormatException($"the parameter groups hold more than the limit of {MaxGroupTerms:N0} tags");
        }
    }

    private void ReadSpectrum()
    {
        var declared = PointCount(Xml.Attribute("defaultArrayLength"u8));
        var length = declared;
        var hasMz = false;
        var hasIntensities = false;
        level = 0;
        Spectrum.RtSeconds = double.NaN;
        Spectrum.Polarity = null;
        Spectrum.IsProfile = false;
        Spectrum.Window = null;
        Spectrum.Mobility = double.NaN;
        Spectrum.Resize(0);
        ForgetPrecursor();
        while (Xml.MoveNext() && !Xml.IsEndOf("spectrum"u8))
        {
            if (Xml.IsEnd || (level > 0 && level != WantedLevel))
                continue;
            if (Xml.IsStartOf("cvParam"u8))
            {
                Apply(ReadTerm());
            }
            else if (Xml.IsStartOf("referenceableParamGroupRef"u8))
            {
                ApplyGroup(Xml.Attribute("ref"u8));
            }
            else if (Xml.IsStartOf("binaryDataArray"u8))
            {
                encoding = default;
                arrayKind = null;
                hasUnknownCompression = false;
                length = Xml.Attribute("arrayLength"u8) is { IsEmpty: false } own ? PointCount(own) : declared;
            }
            else if (Xml.IsStartOf("binary"u8) && level == WantedLevel && arrayKind is { } kind)
            {
                if ((hasMz || hasIntensities) && length != Spectrum.Count)
                    throw new FormatException("the m/z and intensity arrays of a spectrum differ in length");
                if (hasUnknownCompression)
                {
                    throw new NotSupportedException(
                        "an array is compressed in a way other than zlib or numpress. Convert the run again with msconvert --zlib."
                    );
                }
                Spectrum.Resize(length);
                Decoder.Decode(Xml.ReadText(), encoding, kind == Accession.MzArray ? Spectrum.Mz : Spectrum.Intensities);
                hasMz = hasMz || kind == Accession.MzArray;
                hasIntensities = hasIntensities || kind == Accession.IntensityArray;
            }
        }

        // A spectrum without a level comes from another detector, such as a diode array.
        if (level != WantedLevel)
            OtherSpectra++;
        else if (Math.Max(declared, Spectrum.Count) > 0 && !(hasMz && hasIntensities))
            throw new FormatException($"a spectrum has no {(hasMz ? "intensity" : "m/z")} array");
        else
            Deliver();
    }

    private Term ReadTerm()
    {
        var text = Xml.Attribute("accession"u8);
        var accession =
            text.StartsWith("MS:"u8) && Utf8Parser.TryParse(text[3..], out int number, out _) ? (Accession)number : Accession.Irrelevant;
        return accession switch
        {
            Accession.MsLevel => new Term(accession, XmlScanner.Number(Xml.Attribute("value"u8), "MS level")),
            Accession.ScanStartTime => new Term(
                accession,
                XmlScanner.Number(Xml.Attribute("value"u8), "scan start time") * SecondsPerUnit()
            ),
            Accession.WindowLowerLimit
            or Accession.WindowUpperLimit
            or Accession.SelectedMz
            or Accession.LegacySelectedMz
            or Accession.ChargeState
            or (>= Accession.IsolationTarget and <= Accession.IsolationUpperOffset)
            or Accession.DriftTime
            or Accession.InverseMobility
            or Accession.CompensationVoltage => OptionalNumber(Xml.Attribute("value"u8)) is { } value
                ? new Term(accession, value)
                : default,
            > Accession.LogarithmZlib when Xml.Attribute("name"u8).EndsWith("compression"u8) => new Term(Accession.UnknownCompression),
            _ => new Term(accession),
        };
    }

    private double SecondsPerUnit()
    {
        var unit = Xml.Attribute("unitAccession"u8) is { IsEmpty: false } accession ? accession : Xml.Attribute("unitName"u8);
        return Encoding.UTF8.GetString(unit) switch
        {
            "UO:0000010" or "MS:1000039" or "second" or "seconds" => 1,
            "UO:0000031" or "MS:1000038" or "minute" or "minutes" => 60,
            "UO:0000028" or "millisecond" => 1e-3,
            "UO:0000032" or "hour" => 3600,
            _ => throw new NotSupportedException(
                $"the scan start time has the unit {XmlScanner.Quote(unit)}, not seconds or minutes. Convert the run again with msconvert."
            ),
        };
    }

    private void ApplyGroup(ReadOnlySpan<byte> name)
    {
        if (!groups.TryGetValue(Encoding.UTF8.GetString(name), out var terms))
            throw new FormatException($"the parameter group {XmlScanner.Quote(name)} is not defined");
        terms.ForEach(Apply);
    }

    private void Apply(Term term)
    {
        switch (term.Accession)
        {
            case Accession.MsLevel:
                level = (int)term.Value;
                break;
            case Accession.Ms1Spectrum when level == 0:
                level = 1;
                break;
            case Accession.ScanStartTime when double.IsNaN(Spectrum.RtSeconds):
                Spectrum.RtSeconds = term.Value;
                break;
            case Accession.Centroid or Accession.Profile:
                Spectrum.IsProfile = term.Accession == Accession.Profile;
                break;
            case Accession.PositiveScan or Accession.NegativeScan:
                Spectrum.Polarity = term.Accession == Accession.PositiveScan ? Polarity.Positive : Polarity.Negative;
                break;
            case Accession.WindowLowerLimit or Accession.WindowUpperLimit:
                var (low, high) = Spectrum.Window ?? (term.Value, term.Value);
                Spectrum.Window = (Math.Min(low, term.Value), Math.Max(high, term.Value));
                break;
            case Accession.DriftTime or Accession.InverseMobility or Accession.CompensationVoltage:
                Spectrum.Mobility = term.Value;
                break;
            case Accession.SelectedMz or Accession.LegacySelectedMz when term.Value > 0:
            case Accession.IsolationTarget when double.IsNaN(Spectrum.PrecursorMz):
                Spectrum.PrecursorMz = term.Value;
                break;
            case Accession.ChargeState:
                Spectrum.PrecursorCharge = (int)Math.Abs(term.Value);
                break;
            case Accession.IsolationLowerOffset or Accession.IsolationUpperOffset:
                Spectrum.IsolationWidth += Math.Abs(term.Value);
                break;
            case Accession.MzArray or Accession.IntensityArray:
                arrayKind = term.Accession;
                break;
            case Accession.UnknownCompression:
                hasUnknownCompression = true;
                break;
            default:
                encoding = new ArrayEncoding(
                    TypeAfter(term.Accession),
                    encoding.IsZlib || term.Accession is Accession.Zlib or (>= Accession.LinearZlib and <= Accession.LogarithmZlib)
                );
                break;
        }
    }

    private NumberType TypeAfter(Accession accession) =>
        accession switch
        {
            Accession.Linear or Accession.LinearZlib => NumberType.NumpressLinear,
            Accession.Integer or Accession.IntegerZlib => NumberType.NumpressInteger,
            Accession.Logarithm or Accession.LogarithmZlib => NumberType.NumpressLogarithm,

            // Numpress arrays also carry a number type, which means nothing.
            _ when encoding.IsNumpress => encoding.Type,
            Accession.Float32 => NumberType.Float32,
            Accession.Float64 => NumberType.Float64,
            Accession.Int32 => NumberType.Int32,
            Accession.Int64 => NumberType.Int64,
            _ => encoding.Type,
        };

    private readonly record struct Term(Accession Accession, double Value = 0);
}
