using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Spectra;

/// <summary>How the spectra of one file fit a table.</summary>
/// <param name="PeakOf">For each spectrum; -1 if it links to nothing.</param>
/// <param name="ByChance">How many link by m/z and time once they are moved to a wrong place.</param>
/// <param name="AsOtherMode">How many of unstated polarity link once they are taken for the other mode's ions of their molecules.</param>
/// <param name="OfKnownMz">How many have the m/z of some feature, at any time.</param>
/// <param name="TimeFactor">What the file's times had to be multiplied by: 1, 60 or 1/60.</param>
internal sealed record SpectrumLinks(
    int[] PeakOf,
    int ById,
    int ByPosition,
    double ByChance,
    int AsOtherMode,
    int OfKnownMz,
    double TimeFactor,
    LinkWindow Mass,
    LinkWindow Time
)
{
    /// <summary>The two modes share many masses at one time, so the other's spectra link more often than by chance.</summary>
    public bool IsOfOtherMode => AsOtherMode > ByPosition && BeatsChance(AsOtherMode);

    /// <summary>Whether the spectra are those of the table: their ids fit, or they link this many times as often as by chance.</summary>
    public bool Belong(double timesChance) =>
        ById > 0 || (ByPosition > timesChance * ByChance && BeatsChance(ByPosition) && !IsOfOtherMode);

    private bool BeatsChance(int links) => links - ByChance > 3 * Math.Sqrt(ByChance + (0.001 * PeakOf.Length));
}

/// <summary>Links spectra to peaks: by id where the precursor agrees, and else by m/z and time.</summary>
/// <param name="peaks">With the m/z that the table gives, since a precursor shares the table's offset.</param>
internal sealed class SpectrumLinker(Peaks peaks, IReadOnlyDictionary<string, int> peakOfId, double windowPpm)
{
    // A precursor is one scan's m/z, and may have been rounded to two decimals.
    private const double IdPpm = 60;
    private const double IdDa = 0.01;

    // Scan numbers, and the ids of another table, agree now and then by chance.
    private const double MinAgreeingIds = 0.2;

    // From so many spectra for each precursor on, the run measured them throughout, and their times prove nothing.
    private const int ScansOfAMonitoredIon = 50;

    private static readonly double[] WrongPlaces = [-5, -3, 3, 5];

    private readonly PrecursorSearch search = new(peaks, windowPpm);

    public SpectrumLinks Link(MeasuredSpectrum[] spectra, Polarity polarity)
    {
        var peakOf = ById(spectra);
        var named = peakOf.Where(peak => peak >= 0).ToHashSet();
        var byId = peakOf.Count(peak => peak >= 0);
        var open = Enumerable.Range(0, spectra.Length).Where(i => peakOf[i] < 0 && IsPlaced(spectra[i])).ToArray();
        var placed = open.Length == 0 ? [] : Array.FindAll(spectra, IsPlaced);
        var factor = TimeFactor(placed);
        var precursors = Array.ConvertAll(placed, spectrum => Place(spectrum, factor));
        var mass = search.FitMass(precursors);
        var time = search.FitTime(precursors, mass);
        var byPosition = 0;
        foreach (var i in open)
        {
            // Beside a spectrum that names the feature, this one is rather that of an isomer which was taken out of the table.
            var (mz, seconds) = Place(spectra[i], factor);
            var peak = search.Find(mz, seconds, mass, time);
            if (peak < 0 || named.Contains(peak))
                continue;
            peakOf[i] = peak;
            byPosition++;
        }

        var ofKnownMz = spectra.Count(spectrum => double.IsFinite(search.NearestSeconds(spectrum.PrecursorMz, 0, mass)));
        var twoProtons = 2 * (int)polarity * Adduct.ProtonMass;
        var asOtherMode = precursors.Where(
            (one, i) => placed[i].Polarity is null && search.Find(one.Mz + twoProtons, one.Seconds, mass, time) >= 0
        );
        return new SpectrumLinks(
            peakOf,
            byId,
            byPosition,
            ByChance(precursors, mass, time),
            asOtherMode.Count(),
            ofKnownMz,
            factor,
            mass,
            time
        );
    }

    /// <summary>By m/z alone a reference spectrum would pass for a measured one, so that is left to tables without times.</summary>
    private bool IsPlaced(MeasuredSpectrum spectrum) => search.LatestSeconds == 0 || double.IsFinite(spectrum.RtSeconds);

    private (double Mz, double Seconds) Place(MeasuredSpectrum spectrum, double factor) =>
        (spectrum.PrecursorMz, search.LatestSeconds == 0 ? 0 : factor * spectrum.RtSeconds);

    private int[] ById(MeasuredSpectrum[] spectra)
    {
        var peakOf = Array.ConvertAll(spectra, spectrum => peakOfId.GetValueOrDefault(spectrum.Id, -1));
        var known = peakOf.Count(peak => peak >= 0);
        foreach (var (i, spectrum) in spectra.Index())
        {
            var toleranceDa = Math.Max(IdDa, IdPpm * 1e-6 * spectrum.PrecursorMz);
            if (peakOf[i] >= 0 && Math.Abs(spectrum.PrecursorMz - peaks.Mz[peakOf[i]]) > toleranceDa)
                peakOf[i] = -1;
        }

        if (peakOf.Count(peak => peak >= 0) < MinAgreeingIds * known)
            Array.Fill(peakOf, -1);
        return peakOf;
    }

    /// <summary>Programs write minutes under the name of seconds, and MSP has no unit at all.</summary>
    private double TimeFactor(MeasuredSpectrum[] spectra)
    {
        var mass = new LinkWindow(0, 1, Math.Max(windowPpm, 20));
        var asGiven = Features(1);
        var (count, factor) = Array.ConvertAll([60, 1 / 60.0], other => (Features(other), other)).Max();
        return count > (2 * asGiven) + Math.Min(5, spectra.Length / 4) ? factor : 1;

        // Times that are 60 times too short crowd onto the few features at the start, so features are counted and not spectra.
        int Features(double by) =>
            spectra
                .Select(spectrum => Place(spectrum, by))
                .Select(one => search.Find(one.Mz, one.Seconds, mass, new LinkWindow(0, 1, search.NearSeconds)))
                .Where(peak => peak >= 0)
                .Distinct()
                .Count();
    }

    /// <summary>A move in time keeps the masses that any two samples share. Where times say nothing, the move is in nominal mass.</summary>
    private double ByChance((double Mz, double Seconds)[] precursors, LinkWindow mass, LinkWindow time)
    {
        var movesMass =
            search.LatestSeconds < 10 * time.Reach
            || precursors.Length > ScansOfAMonitoredIon * precursors.DistinctBy(one => Math.Round(one.Mz, 1)).Count();
        return WrongPlaces.Average(move =>
            precursors.Count(one =>
                search.Find(one.Mz + (movesMass ? move * 1.0005 : 0), one.Seconds + (movesMass ? 0 : move * time.Reach), mass, time) >= 0
            )
        );
    }
}
