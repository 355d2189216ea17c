using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Joint;

/// <summary>
/// The factors of the joint model for one window's peaks. Each is a density under the explanation over the density of
/// background at the peak, so a state's weight is their plain product.
/// </summary>
internal sealed class Likelihood
{
    private readonly TimeWindow window;
    private readonly JointParameters parameters;
    private readonly GridPoint[] intensity;
    private readonly double[] anchorScalePpm;
    private readonly double[] chanceDensity;
    private readonly double[] principalVisibility;
    private readonly double[] otherVisibility;

    public Likelihood(TimeWindow window, JointParameters parameters)
    {
        this.window = window;
        this.parameters = parameters;
        var peaks = window.Peaks;
        Profiles = new SampleProfiles(peaks);
        PrincipalIon = IonList.Principal(window.Ions);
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

        principalVisibility = parameters.Intensity.Tabulate(anchor => IntegrateVisibility(anchor, isPrincipal: true));
        otherVisibility = parameters.Intensity.Tabulate(anchor => IntegrateVisibility(anchor, isPrincipal: false));
        Index = new MzIndex(CalibratedMz);
        Relatives = ChanceRelatives.Find(window, parameters.DifferenceRates, this);
    }

    /// <summary>Over <see cref="CalibratedMz"/>.</summary>
    public MzIndex Index { get; }

    public ChanceRelatives Relatives { get; }

    public SampleProfiles Profiles { get; }

    public int PrincipalIon { get; }

    /// <summary>With the learned bias taken out.</summary>
    public double[] CalibratedMz { get; }

    public GridPoint Intensity(int peak) => intensity[peak];

    public double ErrorPpm(int peak, double theoreticalMz) => MzIndex.ErrorPpm(CalibratedMz[peak], theoreticalMz);

    public double SecondsApart(int peak, int other) => window.Peaks.RtSeconds[peak] - window.Peaks.RtSeconds[other];

    public bool IsWithinReach(int peak, int parent, double mz) =>
        Math.Abs(SecondsApart(peak, parent)) <= window.Instrument.CoElutionSeconds
        && Math.Abs(ErrorPpm(peak, mz)) <= window.Instrument.WindowPpm;

    /// <summary>The least abundance, relative to this peak, that would still lie on the detection curve.</summary>
    public double MinVisibleAbundance(int main) => Math.Exp(parameters.Intensity.Knot(1) - window.Peaks.LogIntensity[main]);

    public GridPoint ExpectedIntensity(int main, in IsotopeSlot slot) =>
        parameters.Intensity.Locate(window.Peaks.LogIntensity[main] + slot.LogRatio);

    /// <summary>A formula's anchor, before its prior. Time and intensity cancel against the background's.</summary>
    public double FormulaAnchor(int peak, int ion, double theoreticalMz) =>
        parameters.AnchorShares[ion]
        * StudentT.Density(ErrorPpm(peak, theoreticalMz), anchorScalePpm[peak])
        * Relatives.OwnShare(peak)
        / (window.Background.PeaksPerPpm[peak] * intensity[peak].Read(parameters.BackgroundShare));

    /// <summary>An unknown compound's anchor lies wherever peaks do, so its mass cancels as well.</summary>
    public double UnknownAnchor(int peak, int ion) =>
        parameters.AnchorShares[ion] * intensity[peak].Read(parameters.UnknownShare) / intensity[peak].Read(parameters.BackgroundShare);

    /// <summary>The probability that an isotopologue's slot stays empty.</summary>
    public double IsotopologueMissing(int main, in IsotopeSlot slot)
    {
        var detection = parameters.Isotopes[(int)slot.Class].Detection;
        var expected = window.Peaks.LogIntensity[main] + slot.LogRatio;
        if (!slot.IsGeneric)
            return 1 - At(expected);

        // Three-point Gauss-Hermite rule over the unknown's ratio.
        var step = Math.Sqrt(3) * slot.RatioDoubt;
        return 1 - (slot.Share * (At(expected - step) + (4 * At(expected)) + At(expected + step)) / 6);

        double At(double logIntensity) => parameters.Intensity.Locate(logIntensity).Read(detection);
    }

    public double Isotopologue(int peak, int main, in IsotopeSlot slot)
    {
        var model = parameters.Isotopes[(int)slot.Class];
        var expected = ExpectedIntensity(main, slot);
        var spread = expected.Read(model.RatioSpread);

        // An unknown's ratio is too vague to say how strong the peak should be, so the peak itself is the better guide.
        var level = slot.IsGeneric ? intensity[peak] : expected;
        return slot.Share
            * level.Read(model.Detection)
            * StudentT.Density(
                ErrorPpm(peak, CalibratedMz[main] + slot.MzShift),
                double.Hypot(intensity[peak].Read(model.SpacingSpreadPpm), slot.MzDoubt / CalibratedMz[peak] * 1e6)
            )
            * StudentT.Density(
                Profiles.LogRatio(peak, main) - slot.LogRatio - level.Read(model.RatioBias),
                Math.Sqrt((spread * spread) + (slot.RatioDoubt * slot.RatioDoubt))
            )
            * Link(peak, main, parameters.IsotopeLinks)
            / Relatives.Crowding(peak);
    }

    /// <summary>The probability that an ion, if it forms beside this anchor, is strong enough to be detected.</summary>
    public double Visibility(int anchor, int ion) => intensity[anchor].Read(ion == PrincipalIon ? principalVisibility : otherVisibility);

    /// <param name="errorPpm">Of the peak, less the part that it shares with the anchor.</param>
    public double Satellite(int peak, int anchor, int ion, double errorPpm, AdductModel model) =>
        model.Probabilities[ion] * Related(peak, anchor, ion == PrincipalIon, errorPpm, model) / Relatives.Crowding(peak);

    /// <summary>The density of some relative of the anchor at this m/z, over that of background and unknown anchors together.</summary>
    public double RelatedOverUnrelated(int peak, int anchor, double mz)
    {
        var background = intensity[peak].Read(parameters.BackgroundShare);

        // A fragment follows its compound across samples, but a neighbour need not: the two count equally.
        var correlation = parameters.AdductLinks.CorrelationRatios[Profiles.CorrelationBin(peak, anchor)];
        return Related(peak, anchor, isPrincipal: false, ErrorPpm(peak, mz), parameters.UnknownAdducts)
            * (1 + correlation)
            / (2 * correlation)
            * background
            / (background + intensity[peak].Read(parameters.UnknownShare));
    }

    /// <summary>
    /// How far below the anchor, in log intensity, another ion lies: a normal law folded at 0. Adducts and losses
    /// typically have about one percent of the anchor, while a principal ion that is not the anchor is seldom far behind.
    /// </summary>
    private static double DropDensity(double drop, bool isPrincipal)
    {
        const double Spread = 2.5;
        var typical = isPrincipal ? 0 : 4.5;
        return (Bell(drop - typical) + Bell(drop + typical)) / (Spread * Math.Sqrt(2 * Math.PI));

        static double Bell(double distance) => Math.Exp(-distance * distance / (2 * Spread * Spread));
    }

    private double Related(int peak, int anchor, bool isPrincipal, double errorPpm, AdductModel model) =>
        intensity[peak].Read(parameters.Isotopes[(int)IsotopeClass.Major].Detection)
        * DropDensity(window.Peaks.LogIntensity[anchor] - window.Peaks.LogIntensity[peak], isPrincipal)
        * StudentT.Density(errorPpm, intensity[peak].Read(model.SpreadPpm))
        * Link(peak, anchor, parameters.AdductLinks);

    private double Link(int peak, int parent, LinkModel model) =>
        StudentT.Density(SecondsApart(peak, parent), intensity[peak].Read(model.TimeSpreadSeconds))
        * model.CorrelationRatios[Profiles.CorrelationBin(peak, parent)]
        / chanceDensity[peak];

    private double IntegrateVisibility(double anchorLogIntensity, bool isPrincipal)
    {
        const double Step = 0.25;
        var detection = parameters.Isotopes[(int)IsotopeClass.Major].Detection;
        var total = 0.0;
        for (var drop = Step / 2; drop < 14; drop += Step)
            total += Step * DropDensity(drop, isPrincipal) * parameters.Intensity.Locate(anchorLogIntensity - drop).Read(detection);
        return total;
    }
}
