using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Spectra;

/// <summary>
/// The files of <c>--spectra</c>. They are read once, linked to the table of each mode in turn, and then let go.
/// </summary>
internal sealed class SpectraFiles
{
    // How many times as often as by chance a file must link. It must be clearer where it may as well be the other mode's.
    private const double TimesChance = 1.5;
    private const double TimesChanceOfTwoModes = 2;
    private const int MaxFilesTold = 8;

    private readonly List<SpectraFile> files = [];
    private readonly HashSet<string> used = [];
    private readonly Dictionary<string, string> misfits = [];
    private int modesLinked;

    public static SpectraFiles Read(string[] paths, InputLog log)
    {
        var read = new SpectraFiles();
        foreach (var path in paths.Distinct())
            read.files.Add(SpectraFile.Read(path, log, read.files.Sum(file => file.Spectra.Length)));
        return read;
    }

    /// <summary>The spectra of the files and of the table's own column. Null if neither has any for this mode.</summary>
    /// <param name="hasOtherMode">Whether this is called for the other polarity too. A file need then fit only one of the two.</param>
    public LinkedSpectra? Link(FeatureFile features, int[] rowOfPeak, Study study, Polarity polarity, bool hasOtherMode, INotices notices)
    {
        var linked = new List<(int Peak, PeakList Fragments)>();
        var sources = new List<SpectraSource>();
        for (var peak = 0; features.Spectra.Length > 0 && peak < rowOfPeak.Length; peak++)
            linked.AddRange(features.Spectra[rowOfPeak[peak]].Select(fragments => (peak, fragments)));
        if (linked.Count > 0)
            sources.Add(SpectraSource.OfColumn(linked.Count));

        var linker = files.Count == 0 ? null : LinkerOf(features, rowOfPeak, study);
        foreach (var file in files)
        {
            var spectra = file.Of(polarity);
            var links = linker!.Link(spectra, polarity);
            var isStated = Array.TrueForAll(spectra, spectrum => spectrum.Polarity is not null);
            if (!links.Belong(hasOtherMode && !isStated ? TimesChanceOfTwoModes : TimesChance))
            {
                if (spectra.Length > 0 || !hasOtherMode)
                    misfits[file.Path] = file.Misfit(links, polarity, hasOtherMode && !isStated);
                continue;
            }

            used.Add(file.Path);
            linked.AddRange(links.PeakOf.Zip(spectra, (peak, spectrum) => (peak, spectrum.Peaks)).Where(link => link.peak >= 0));
            sources.Add(SpectraSource.Of(file.Summary, links));
            WarnOfTimeUnit(file, links, notices);
        }

        sources.Take(MaxFilesTold).ToList().ForEach(source => notices.Say(source.ToString()));
        if (++modesLinked == (hasOtherMode ? 2 : 1))
            Finish(notices);
        return linked.Count == 0
            ? null
            : new LinkedSpectra(SpectrumMerger.Merge(linked, study.Peaks, polarity, study.Calibration?.RemovedPpm ?? 0), [.. sources]);
    }

    private static SpectrumLinker LinkerOf(FeatureFile features, int[] rowOfPeak, Study study) =>
        new(
            study.Peaks with
            {
                Mz = features.Table.Mz.At(rowOfPeak),
            },
            FeatureIds.Places(features.Table.Ids.At(rowOfPeak), features.RespeltIds),
            study.Instrument.WindowPpm
        );

    private static void WarnOfTimeUnit(SpectraFile file, SpectrumLinks links, INotices notices)
    {
        if (links.TimeFactor != 1)
        {
            notices.Warn(
                $"{file.Path}: its times fit the table's only as {(links.TimeFactor > 1 ? "minutes" : "seconds")}, and are read so. "
                    + "If it is the table's unit that is wrong, set --rt-unit."
            );
        }
    }

    /// <summary>One stray file among good ones, such as a blank's run, is no reason to stop.</summary>
    private void Finish(INotices notices)
    {
        string[] strays = [.. files.Where(file => !used.Contains(file.Path)).Select(file => misfits[file.Path])];
        files.Clear();
        if (strays.Length > 0 && used.Count == 0)
            throw new InputException(strays[0]);
        Array.ForEach(strays, stray => notices.Warn($"{stray} That file is not used."));
    }
}
