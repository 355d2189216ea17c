using System.Text.Json;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Formats.Spectra;
using Ionweave.Inference.Spectra;

namespace Ionweave.Cli.Inspect;

/// <summary>What <c>inspect</c> prints of a file of MS/MS spectra. It holds none of them, since the file may be a large library.</summary>
internal sealed class SpectraFacts
{
    private MeasuredSpectrum? first;
    private (double Low, double High) mzRange = (double.NaN, double.NaN);
    private (double Low, double High) timeRange = (double.NaN, double.NaN);
    private int positive;
    private int negative;
    private int timed;

    public static JsonObject Of(Func<SpectraReader, SpectraSummary> read)
    {
        var facts = new SpectraFacts();
        return facts.Describe(read(new SpectraReader(facts.Add)));
    }

    private static (double, double) Widen((double Low, double High) range, double value) =>
        (double.MinNumber(range.Low, value), double.MaxNumber(range.High, value));

    private void Add(MeasuredSpectrum spectrum)
    {
        first ??= spectrum;
        mzRange = Widen(mzRange, spectrum.PrecursorMz);
        timeRange = Widen(timeRange, spectrum.RtSeconds);
        positive += spectrum.Polarity == Polarity.Positive ? 1 : 0;
        negative += spectrum.Polarity == Polarity.Negative ? 1 : 0;
        timed += double.IsFinite(spectrum.RtSeconds) ? 1 : 0;
    }

    private JsonObject Describe(SpectraSummary file) =>
        new()
        {
            ["kind"] = "spectra",
            ["format"] = file.Format,
            ["spectra"] = file.Spectra,
            ["positive_spectra"] = positive,
            ["negative_spectra"] = negative,
            ["with_rt"] = timed,
            ["first_id"] = first!.Id.Length > 0 ? first.Id : null,
            ["first_precursor_mz"] = first.PrecursorMz,
            ["first_rt_seconds"] = Json.Rounded(first.RtSeconds),
            ["first_peaks"] = first.Peaks.Mz.Length,
            ["precursor_mz_range"] = new JsonArray(mzRange.Low, mzRange.High),
            ["rt_range_seconds"] = new JsonArray(Json.Rounded(timeRange.Low), Json.Rounded(timeRange.High)),
            ["left_out"] = new JsonObject(
                file.LeftOut.Select(entry =>
                    KeyValuePair.Create(JsonNamingPolicy.SnakeCaseLower.ConvertName($"{entry.Key}"), (JsonNode?)entry.Value)
                )
            ),
        };
}
