using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Looks for a peak in the spectra of one possible parent after another.</summary>
internal sealed class ParentSpectra(Likelihood likelihood, JointDatabase database)
{
    private readonly WindowSpectra? spectra = likelihood.Window.Without.HasFlag(ModelParts.ParentSpectra)
        ? null
        : likelihood.Window.Spectra;
    private readonly List<(int Peak, bool IsPrincipal)> witnesses = [];

    // The peaks before this one are stronger than a parent that may be nothing but their cluster.
    private int firstPeak;

    /// <summary>In-source fragments come from the principal ion, which need not be the anchor: a sodium adduct hardly breaks.</summary>
    /// <param name="readings">Of the parent.</param>
    public void MoveTo(int parent, IEnumerable<ParentIon> readings)
    {
        witnesses.Clear();
        if (spectra is null)
            return;
        var principal = likelihood.PrincipalIon;
        var likeliest = readings.MaxBy(reading => reading.Probability);
        firstPeak = likeliest.Formula < 0 ? parent : 0;
        var isPrincipal = likeliest.Formula < 0 || likeliest.Ion == principal;
        Add(parent, isPrincipal);
        if (isPrincipal)
            return;
        var mz = likelihood.Window.Ions[principal].Adduct.MainMz(database.Formulas[likeliest.Formula]);
        foreach (var peak in likelihood.Index.Near(mz, likelihood.Window.Instrument.WindowPpm))
        {
            if (likelihood.IsWithinReach(peak, parent, mz))
                Add(peak, isPrincipal: true);
        }
    }

    /// <summary>A weaker, unknown ion that breaks into the peak is as well a cluster of it, so its spectrum says nothing.</summary>
    public Sighting Of(int peak)
    {
        if (peak < firstPeak)
            return Sighting.None;
        var mz = likelihood.CalibratedMz[peak];
        var sighting = Sighting.None;
        foreach (var (witness, isPrincipal) in witnesses)
        {
            var fragments = spectra!.Fragments[witness];
            var toleranceDa = spectra.ToleranceDa(mz);
            foreach (var fragment in fragments)
            {
                if (Math.Abs(fragment.Mz - mz) <= toleranceDa)
                    return Sighting.Held;
            }

            var isCovered = mz >= spectra.FragmentPool[0] && mz < likelihood.CalibratedMz[witness] - Tuning.Spectra.PrecursorMargin;
            if (isPrincipal && isCovered && fragments.Length >= Tuning.Spectra.MinFragmentsToLack)
                sighting = Sighting.Lacked;
        }

        return sighting;
    }

    private void Add(int peak, bool isPrincipal)
    {
        if (spectra!.Fragments[peak].Length > 0)
            witnesses.Add((peak, isPrincipal));
    }
}
