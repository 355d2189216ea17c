using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Spectra;
using Ionweave.Inference.Spectra.Library;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>An instance's MS/MS spectrum with its sub-formulas, mirrored against its reference.</summary>
internal static class ReportSpectra
{
    // Together these keep the spectra of any run to about 2 MB of the page.
    private const int MaxSpectra = 2000;
    private const int MaxFragments = 20;

    /// <param name="instances">Those of the rows around, in the order in which they deserve room.</param>
    public static Plot? Build(ReportData data, int[] instances)
    {
        if (data.Study.Spectra is not var (spectra, tolerancePpm))
            return null;
        var peaks = InstancePeaks.Of(data.Annotation);
        List<Stick> measured = [];
        List<Stick> reference = [];
        var count = 0;
        foreach (var (row, instance) in instances.Index())
        {
            var hit = data.Annotation.Instances[instance].Match?.Hit;
            var peak = hit?.Peak ?? peaks[instance].FirstOrDefault(own => spectra[own] is not null, -1);
            if (peak < 0 || count++ >= MaxSpectra)
                continue;
            var call = data.Annotation.Peaks[peak].Calls[0];
            var own = EntropySimilarity.Clean(spectra[peak]!);
            var ion = data.Study.Ions[call.Ion].Adduct;
            var parts = SubFormulas.Explain(own, data.Study.Formulas[call.Formula], ion, tolerancePpm);
            measured.AddRange(Strongest(own).Select(i => new Stick(row, own.Mz[i], 100.0 * own.Intensity[i], $"{parts[i]}")));
            if (hit?.Reference.Spectrum is { } theirs)
                reference.AddRange(Strongest(theirs).Select(i => new Stick(row, theirs.Mz[i], -100.0 * theirs.Intensity[i], "")));
        }

        if (count == 0)
            return null;
        return new Plot(
            "MS/MS of the selected instance",
            "m/z",
            new Axis("Intensity (%)", Min: reference.Count > 0 ? -100 : 0, Max: 100),
            Draw("Sub-formula", measured.FindAll(stick => stick.Label.Length > 0), Tone.Blue),
            Draw("Unexplained", measured.FindAll(stick => stick.Label.Length == 0), Tone.Grey),
            Draw("Reference", reference, Tone.Orange)
        )
        {
            HeightPixels = 340,
            Caption =
                $"The {MaxFragments} strongest fragments, without the precursor."
                + (reference.Count > 0 ? " The reference points down." : "")
                + (count > MaxSpectra ? $" Only the {MaxSpectra:N0} best identified of {count:N0} spectra are drawn." : ""),
        };
    }

    private static IEnumerable<int> Strongest(FragmentSpectrum cleaned) =>
        Arrays.SortOrder(Array.ConvertAll(cleaned.Intensity, intensity => -(double)intensity)).Take(MaxFragments);

    private static Series Draw(string name, List<Stick> sticks, Tone tone) =>
        Series.Sticks(
            name,
            Rows.Numbers(sticks.Count, i => Math.Round(sticks[i].Mz, 4)),
            Rows.Numbers(sticks.Count, i => Math.Round(sticks[i].Percent, 1))
        ) with
        {
            Tone = tone,
            Owners = Rows.Indices(sticks.Count, i => sticks[i].Row),
            Labels = sticks.Exists(stick => stick.Label.Length > 0) ? Rows.Texts(sticks.Count, i => sticks[i].Label) : null,
        };

    private sealed record Stick(int Row, double Mz, double Percent, string Label);
}
