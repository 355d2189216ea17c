using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// The factors of the joint model for one window's peaks. Each is a density under the explanation over the density of
/// background at the peak, so a state's weight is their plain product.
/// </summary>
internal sealed class Likelihood
{
    private readonly JointParameters parameters;
    private readonly GridPoint[] intensity;
    private readonly double[] anchorScalePpm;
    private readonly double[] anchorChanceDensity;
    private readonly double[] chanceDensity;
    private readonly Detection detection;

    public Likelihood(TimeWindow window, JointParameters parameters)
    {
        Window = window;
        this.parameters = parameters;
        var peaks = window.Peaks;
        Comparer = WindowIndex.Of(window).Comparer;
        detection = new Detection(parameters, window.Ions);
        CalibratedMz = new double[peaks.Count];
        intensity = new GridPoint[peaks.Count];
        anchorScalePpm = new double[peaks.Count];
        chanceDensity = new double[peaks.Count];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            var logMz = parameters.Mass.LogMz.Locate(Math.Log(peaks.Mz[peak]));
            var level = intensity[peak] = parameters.Intensity.Locate(peaks.LogIntensity[peak]);
            CalibratedMz[peak] = peaks.Mz[peak] / (1 + (logMz.Read(parameters.Mass.BiasPpm) * 1e-6));
            anchorScalePpm[peak] = parameters.Mass.ScalePpm(logMz, level);
            chanceDensity[peak] =
                window.Background.PeaksPerPpm[peak]
                * window.Background.SharePerSecond[peak]
                * level.Read(parameters.IntensityDensity)
                * level.Read(parameters.BackgroundShare);
        }

        Index = new MzIndex(CalibratedMz);
        Relatives = ChanceRelatives.Find(window, parameters.DifferenceRates, this);
        anchorChanceDensity = new double[peaks.Count];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            anchorChanceDensity[peak] =
                window.Background.PeaksPerPpm[peak] * intensity[peak].Read(parameters.BackgroundShare) / Relatives.OwnShare(peak);
        }
    }

    public TimeWindow Window { get; }

    /// <summary>Over <see cref="CalibratedMz"/>.</summary>
    public MzIndex Index { get; }

    public ChanceRelatives Relatives { get; }

    public PeakComparer Comparer { get; }

    public int PrincipalIon => detection.PrincipalIon;

    /// <summary>With the learned bias taken out.</summary>
    public double[] CalibratedMz { get; }

    public GridPoint Intensity(int peak) => intensity[peak];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ErrorPpm(int peak, double theoreticalMz) => MzIndex.ErrorPpm(CalibratedMz[peak], theoreticalMz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SecondsApart(int peak, int other) => Window.Peaks.RtSeconds[peak] - Window.Peaks.RtSeconds[other];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWithinReach(int peak, int parent, double mz) =>
        Math.Abs(SecondsApart(peak, parent)) <= Window.Instrument.CoElutionSeconds
        && Math.Abs(ErrorPpm(peak, mz)) <= Window.Instrument.WindowPpm;

    /// <inheritdoc cref="Detection.MinVisibleAbundance"/>
    public double MinVisibleAbundance(int main) => detection.MinVisibleAbundance(Window.Peaks.LogIntensity[main]);

    public GridPoint ExpectedIntensity(int main, in IsotopeSlot slot) =>
        parameters.Intensity.Locate(Window.Peaks.LogIntensity[main] + slot.LogRatio);

    /// <summary>A formula's anchor, before its prior. Time and intensity cancel against the background's.</summary>
    public double FormulaAnchor(int peak, int ion, double theoreticalMz) => AnchorShare(ion) * AnchorMass(peak, theoreticalMz);

    public double AnchorShare(int ion) => parameters.AnchorShares[ion];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AnchorMass(int peak, double theoreticalMz) =>
        StudentT.Density(ErrorPpm(peak, theoreticalMz), anchorScalePpm[peak]) / anchorChanceDensity[peak];

    /// <summary>An unknown compound's anchor lies wherever peaks do, so its mass cancels as well.</summary>
    public double UnknownOdds(int peak) => intensity[peak].Read(parameters.UnknownShare) / intensity[peak].Read(parameters.BackgroundShare);

    /// <summary>As one ion, and relative to that ion being missing as a satellite.</summary>
    public double UnknownAnchor(int peak, int ion) =>
        parameters.AnchorShares[ion] * UnknownOdds(peak) / detection.SatelliteMissing(intensity[peak], ion, parameters.UnknownAdducts);

    public double IsotopologueMissing(int main, in IsotopeSlot slot) =>
        detection.IsotopologueMissing(Window.Peaks.LogIntensity[main], slot);

    public double AllSatellitesMissing(int anchor, int anchorIon, Formula? formula) =>
        detection.AllSatellitesMissing(intensity[anchor], anchorIon, formula);

    public double Isotopologue(int peak, int main, in IsotopeSlot slot)
    {
        var model = parameters.Isotopes[(int)slot.Class];
        var expected = ExpectedIntensity(main, slot);
        var spread = expected.Read(model.RatioSpread);

        // An unknown's ratio is too vague to say how strong the peak should be, so the peak itself is the better guide.
        var level = slot.IsGeneric ? intensity[peak] : expected;
        var spacingPpm = intensity[peak].Read(model.SpacingSpreadPpm);
        var doubtPpm = slot.MzDoubt / CalibratedMz[peak] * 1e6;
        return slot.Share
            * level.Read(model.Detection)
            * StudentT.Density(
                ErrorPpm(peak, CalibratedMz[main] + slot.MzShift),
                Math.Sqrt((spacingPpm * spacingPpm) + (doubtPpm * doubtPpm))
            )
            * StudentT.Density(
                Comparer.Profiles.LogRatio(peak, main) - slot.LogRatio - level.Read(model.RatioBias),
                Math.Sqrt((spread * spread) + (slot.RatioDoubt * slot.RatioDoubt))
            )
            * Link(peak, main, Comparer.Compare(peak, main), parameters.IsotopeLinks)
            / Relatives.Crowding(peak);
    }

    public double Visibility(int anchor, int ion) => detection.Visibility(intensity[anchor], ion);

    /// <summary>The factors of a satellite that are the same whatever the compound: its intensity, time and likeness.</summary>
    public double SatelliteApartFromMass(int peak, int anchor, int ion, Likeness likeness) =>
        Related(peak, anchor, ion == PrincipalIon, likeness) / Relatives.Crowding(peak);

    /// <summary>The others: that the ion forms, relative to its being missing, and its mass error.</summary>
    /// <param name="errorPpm">Of the peak, less the part that it shares with the anchor.</param>
    public double SatelliteMass(int peak, int anchor, int ion, double errorPpm, AdductModel model) =>
        model.Probabilities[ion]
        * StudentT.Density(errorPpm, intensity[peak].Read(model.SpreadPpm))
        / detection.SatelliteMissing(intensity[anchor], ion, model);

    /// <summary>The density of some relative of the anchor at this m/z, over that of background and unknown anchors together.</summary>
    public double RelatedOverUnrelated(int peak, int anchor, double mz, Likeness likeness)
    {
        // A fragment follows its compound across samples and in shape, but a neighbour need not: the two count equally.
        var ratio = parameters.AdductLinks.Ratio(likeness);
        return Related(peak, anchor, isPrincipal: false, likeness)
            * StudentT.Density(ErrorPpm(peak, mz), intensity[peak].Read(parameters.UnknownAdducts.SpreadPpm))
            * (1 + ratio)
            / (2 * ratio * (1 + UnknownOdds(peak)));
    }

    private double Related(int peak, int anchor, bool isPrincipal, Likeness likeness) =>
        intensity[peak].Read(parameters.Isotopes[(int)IsotopeClass.Major].Detection)
        * Detection.DropDensity(Window.Peaks.LogIntensity[anchor] - Window.Peaks.LogIntensity[peak], isPrincipal)
        * Link(peak, anchor, likeness, parameters.AdductLinks);

    private double Link(int peak, int parent, Likeness likeness, LinkModel model) =>
        StudentT.Density(SecondsApart(peak, parent), intensity[peak].Read(model.TimeSpreadSeconds))
        * model.Ratio(likeness)
        / chanceDensity[peak];
}
