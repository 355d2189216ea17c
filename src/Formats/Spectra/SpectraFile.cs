using Ionweave.Chemistry;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Spectra;

/// <summary>A file that <c>--spectra</c> names, and what to tell the user if it does not fit a table.</summary>
internal sealed record SpectraFile(SpectraSummary Summary, MeasuredSpectrum[] Spectra)
{
    public const int MaxSpectra = 2_000_000;

    private const string Role = "spectra";

    public string Path => Summary.Source.Path;

    /// <param name="held">The spectra of the files before it.</param>
    public static SpectraFile Read(string path, InputLog log, int held)
    {
        var spectra = new List<MeasuredSpectrum>();
        var reader = new SpectraReader(spectrum =>
            spectra.Add(
                held + spectra.Count < MaxSpectra
                    ? spectrum
                    : throw new InputException(
                        $"With {path}, --spectra names more than the limit of {MaxSpectra:N0} spectra. Name the pooled runs alone."
                    )
            )
        );
        if (!RawFormat.IsRaw(path))
            return new SpectraFile(log.Read(Role, path, reader.Read), [.. spectra]);
        var summary = reader.ReadRun(path);
        log.Add(Role, summary.Source);
        return new SpectraFile(summary, [.. spectra]);
    }

    public MeasuredSpectrum[] Of(Polarity polarity) => Array.FindAll(Spectra, spectrum => (spectrum.Polarity ?? polarity) == polarity);

    /// <summary>Why the spectra are not those of the table, and the cure.</summary>
    /// <param name="links">Of its spectra that may have this polarity.</param>
    public string Misfit(SpectrumLinks links, Polarity polarity, bool hasOtherMode)
    {
        var count = links.PeakOf.Length;
        var mode = Words.Lower(polarity);
        var other = Words.Lower((Polarity)(-(int)polarity));
        if (count == 0)
        {
            return $"{Path} holds spectra of {other} mode, but the features are {mode}. "
                + $"Name the spectra of {mode} mode, or correct --polarity.";
        }

        if (links.IsOfOtherMode)
        {
            return $"{Path} seems to hold spectra of {other} mode: {links.AsOtherMode:N0} of {count:N0} precursors lie two protons from a "
                + $"{mode} feature of their time, and {links.ByPosition:N0} on one. Name the spectra of {mode} mode.";
        }

        var start = $"{Path} does not seem to belong to {(hasOtherMode ? "either" : "the")} table: ";
        if (links.ByPosition == 0 && !Array.Exists(Spectra, spectrum => double.IsFinite(spectrum.RtSeconds)))
        {
            return $"{start}its spectra have no retention times, and no id names a feature of their m/z. "
                + "Export them with times or with the table's ids. Reference spectra belong under --spectral-library.";
        }

        var counts =
            $"no id names a feature of its spectrum's m/z, and by m/z and time {links.ByPosition:N0} of {count:N0} spectra link, "
            + $"where chance gives {links.ByChance:N0}. ";
        var cause =
            hasOtherMode ? "They may be the spectra of another study. "
            : Summary.SaysPositive && polarity == Polarity.Negative && Spectra[0].Polarity is null
                ? "Their charges are positive, so they may be of the other mode. "
            : 2 * links.OfKnownMz > count ? "Most precursors have a feature's m/z at another time, as with another chromatography. "
            : Spectra[0].Polarity is null ? "Most precursors have no feature's m/z, as in the other mode or another study. "
            : "Most precursors have no feature's m/z, as in another study. ";
        return $"{start}{counts}{cause}Name the spectra that were measured with these features.";
    }
}
