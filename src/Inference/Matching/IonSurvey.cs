using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Matching;

/// <summary>
/// Chooses a table's ions from the catalogue. An ion shows itself by peaks at its distance from a principal ion that co-elute with it,
/// beyond those that lie a little earlier or later.
/// </summary>
internal static class IonSurvey
{
    private static readonly Formula Methylene = Formula.Parse("CH2");
    private static readonly Formula Formate = Formula.Parse("CHO2");
    private static readonly Formula Acetate = Formula.Parse("C2H3O2");

    private static TableTuning Tuning => TableTuning.Values;

    public static IonType[] Choose(Peaks peaks, Instrument instrument, Polarity polarity)
    {
        var usual = IonList.Default(polarity);
        IonType[] all = [.. usual, .. IonList.Rare(polarity)];
        var index = new MzIndex(peaks.Mz);
        int[] mains = [.. Enumerable.Range(0, (peaks.Count + 1) / 2).Where(peak => !MayBeIsotopologue(peaks, index, instrument, peak))];
        var counts = Array.ConvertAll(all, ion => Count(peaks, mains, index, instrument, all[0].Adduct, ion.Adduct));

        // Peaks crowd in time whatever their masses. Most of the catalogue is absent from any table, so its middle tells by how much.
        var crowding = Math.Max(1, counts.Skip(1).Select(count => (count.Together + 1) / (count.Apart + 1)).Sorted().Quantile(0.35));
        var excess = Array.ConvertAll(counts, count => count.Together - (crowding * count.Apart));
        var isTelling = excess.Max() >= Tuning.TellingIonPairs;
        var absentAnion = isTelling && polarity == Polarity.Negative ? AbsentAnion() : null;
        return all.At([
            .. Enumerable
                .Range(0, all.Length)
                .Where(IsKept)
                .OrderByDescending(i => i < usual.Length ? double.MaxValue : excess[i])
                .Take(Tuning.MaxIons)
                .Order(),
        ]);

        bool IsKept(int i)
        {
            var deviations = excess[i] / Math.Sqrt(1 + (crowding * counts[i].Apart));
            if (i >= usual.Length)
            {
                return excess[i] >= Tuning.MinIonPairs
                    && deviations >= Tuning.MinIonDeviations
                    && excess[i] >= Tuning.BufferRatio * AmongHomologues(all[i].Adduct);
            }
            return !all[i].Adduct.Change.Equals(absentAnion)
                && (!isTelling || all[i].Frequency >= Tuning.SureIonFrequency || deviations >= Tuning.MinUsualIonDeviations);
        }

        // Related metabolites co-elute at any organic distance, and as often at a CH2 more or less. An adduct does not.
        double AmongHomologues(Adduct ion) =>
            Array.Exists(ion.Change.Atoms.ToArray(), atom => atom.Element.Symbol is not ("C" or "H" or "N" or "O"))
                ? 0
                : ((int[])[1, -1])
                    .Select(sign => Count(peaks, mains, index, instrument, all[0].Adduct, ion.Less(Methylene * sign)))
                    .Average(count => count.Together - (crowding * count.Apart));

        // The formate adduct of one lipid is the acetate adduct of the next lower homologue, so only the table as a whole can tell.
        Formula? AbsentAnion()
        {
            var formate = excess[Array.FindIndex(all, ion => ion.Adduct.Change.Equals(Formate))];
            var acetate = excess[Array.FindIndex(all, ion => ion.Adduct.Change.Equals(Acetate))];
            return Math.Max(formate, acetate) < Math.Max(Tuning.MinIonPairs, Tuning.BufferRatio * Math.Min(formate, acetate)) ? null
                : formate > acetate ? Acetate
                : Formate;
        }
    }

    /// <summary>The distances among isotopologues are many, and one of them is a radical ion's.</summary>
    private static bool MayBeIsotopologue(Peaks peaks, MzIndex index, Instrument instrument, int peak) =>
        Enumerable
            .Range(1, 3)
            .Any(shift =>
                index
                    .Around(peaks.Mz[peak] - shift - 0.012, peaks.Mz[peak] - shift + 0.008)
                    .ToArray()
                    .Any(main =>
                        main < peak
                        && Math.Abs(peaks.Mz[peak] - peaks.Mz[main] - shift - 0.002) <= 0.01
                        && Math.Abs(peaks.RtSeconds[main] - peaks.RtSeconds[peak]) <= 3 * instrument.TimeSpreadSeconds
                    )
            );

    /// <summary>The peaks that have such a partner at their time, and how many would in as wide a window a little apart.</summary>
    private static (double Together, double Apart) Count(
        Peaks peaks,
        int[] mains,
        MzIndex index,
        Instrument instrument,
        Adduct principal,
        Adduct ion
    )
    {
        const int ApartWindows = 4;
        var seconds = 2 * instrument.TimeSpreadSeconds;
        var ppm = Math.Min(instrument.WindowPpm, Math.Max(2, 3 * instrument.SpacingPpm));
        var together = 0;
        var apart = 0;
        foreach (var peak in ion == principal ? [] : mains)
        {
            var mz = ion.ToMz(principal.ToNeutralMass(peaks.Mz[peak]));
            var seen = 0;
            foreach (var other in index.Near(mz, ppm))
            {
                var window = (int)(Math.Abs(peaks.RtSeconds[other] - peaks.RtSeconds[peak]) / seconds);
                if (window < 3 + ApartWindows && Math.Abs(MzIndex.ErrorPpm(peaks.Mz[other], mz)) <= ppm)
                    seen |= 1 << window;
            }

            together += seen & 1;
            apart += int.PopCount(seen >> 3);
        }

        return (together, (double)apart / ApartWindows);
    }
}
