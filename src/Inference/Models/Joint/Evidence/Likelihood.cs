using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Puts the units of evidence together for one window's peaks. Each result is a density under the explanation over the density of
/// background at the peak, so a state's weight is their plain product.
/// </summary>
internal sealed class Likelihood
{
    private readonly JointParameters parameters;
    private readonly GridPoint[] intensity;
    private readonly double[] anchorScalePpm;
    private readonly double[] principalVisibility;
    private readonly double[] otherVisibility;

    // The background's density at each peak: per ppm for an anchor, whose time and intensity cancel, and in all three for a link.
    private readonly double[] anchorChance;
    private readonly double[] linkChance;

    public Likelihood(TimeWindow window, JointParameters parameters)
    {
        Window = window;
        this.parameters = parameters;
        Comparer = WindowIndex.Of(window).Comparer;
        PrincipalIon = IonList.Principal(window.Ions);
        principalVisibility = IonEvidence.Visibility(parameters.Intensity, Detection, isPrincipal: true);
        otherVisibility = IonEvidence.Visibility(parameters.Intensity, Detection, isPrincipal: false);
        var peaks = window.Peaks;
        intensity = Array.ConvertAll(peaks.LogIntensity, parameters.Intensity.Locate);
        CalibratedMz = new double[peaks.Count];
        anchorScalePpm = new double[peaks.Count];
        anchorChance = new double[peaks.Count];
        linkChance = new double[peaks.Count];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            var logMz = parameters.Mass.LogMz.Locate(Math.Log(peaks.Mz[peak]));
            CalibratedMz[peak] = peaks.Mz[peak] / (1 + (logMz.Read(parameters.Mass.BiasPpm) * 1e-6));
            anchorScalePpm[peak] = parameters.Mass.ScalePpm(logMz, intensity[peak]);
            anchorChance[peak] = window.Background.PeaksPerPpm[peak] * intensity[peak].Read(parameters.Background.Share);
            linkChance[peak] =
                anchorChance[peak] * window.Background.SharePerSecond[peak] * intensity[peak].Read(parameters.Background.IntensityDensity);
        }

        Index = new MzIndex(CalibratedMz);
        Relatives = ChanceRelatives.Find(window, parameters.Background.DifferenceRates, this);
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            anchorChance[peak] /= Relatives.OwnShare(peak);
            linkChance[peak] *= Relatives.Crowding(peak);
        }
    }

    public TimeWindow Window { get; }

    /// <summary>Over <see cref="CalibratedMz"/>.</summary>
    public MzIndex Index { get; }

    public ChanceRelatives Relatives { get; }

    public PeakComparer Comparer { get; }

    public int PrincipalIon { get; }

    /// <summary>With the learned bias taken out.</summary>
    public double[] CalibratedMz { get; }

    /// <summary>Any ion's main peak is detected as a major isotopologue is.</summary>
    private double[] Detection => parameters.Isotopes[(int)IsotopeClass.Major].Detection;

    public GridPoint Intensity(int peak) => intensity[peak];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ErrorPpm(int peak, double theoreticalMz) => MzIndex.ErrorPpm(CalibratedMz[peak], theoreticalMz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SecondsApart(int peak, int other) => Window.Peaks.RtSeconds[peak] - Window.Peaks.RtSeconds[other];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWithinReach(int peak, int parent, double mz) =>
        Math.Abs(SecondsApart(peak, parent)) <= Window.Instrument.CoElutionSeconds
        && Math.Abs(ErrorPpm(peak, mz)) <= Window.Instrument.WindowPpm;

    /// <summary>The least abundance, relative to a main peak, that would still lie on the detection curve.</summary>
    public double MinVisibleAbundance(int main) => Math.Exp(parameters.Intensity.Knot(1) - Window.Peaks.LogIntensity[main]);

    public GridPoint ExpectedIntensity(int main, in IsotopeSlot slot) =>
        parameters.Intensity.Locate(Window.Peaks.LogIntensity[main] + slot.LogRatio);

    /// <summary>The probability that an ion, if it forms beside the anchor, is strong enough to be detected.</summary>
    public double Visibility(int anchor, int ion) => intensity[anchor].Read(ion == PrincipalIon ? principalVisibility : otherVisibility);

    public double AnchorShare(int ion) => parameters.Ions.AnchorShares[ion];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AnchorMass(int peak, double theoreticalMz) =>
        MassEvidence.Density(ErrorPpm(peak, theoreticalMz), anchorScalePpm[peak]) / anchorChance[peak];

    public double UnknownOdds(int peak) => parameters.Background.UnknownOdds(intensity[peak]);

    /// <summary>A formula's anchor with every slot empty. Evidence on a formula at one peak is multiplied in here.</summary>
    /// <param name="prior">From <see cref="InstancePrior"/>.</param>
    /// <param name="formula">Null for an unlisted one, whose other ions are an unknown compound's.</param>
    public Factors FormulaAnchor(in Factors prior, int peak, int ion, Formula? formula, double theoreticalMz, double isotopesMissing) =>
        prior
            .Times(EvidenceKind.Mass, AnchorShare(ion) * AnchorMass(peak, theoreticalMz))
            .Times(EvidenceKind.Isotopes, isotopesMissing)
            .Times(EvidenceKind.Adducts, SatellitesMissing(peak, ion, formula));

    /// <summary>As one ion, and relative to that ion being missing as a satellite.</summary>
    public double UnknownAnchor(int peak, int ion) =>
        AnchorShare(ion) * UnknownOdds(peak) / parameters.Ions.Unknown.Missing(ion, Visibility(peak, ion));

    /// <summary>The probability of seeing no other ion of a formula, or of an unknown compound for null.</summary>
    public double SatellitesMissing(int anchor, int anchorIon, Formula? formula)
    {
        var model = formula is null ? parameters.Ions.Unknown : parameters.Ions.Known;
        var product = 1.0;
        for (var ion = 0; ion < Window.Ions.Length; ion++)
        {
            if (ion != anchorIon && (formula is null || Window.Ions[ion].Adduct.CanForm(formula)))
                product *= model.Missing(ion, Visibility(anchor, ion));
        }

        return product;
    }

    public double IsotopologueMissing(int main, in IsotopeSlot slot) =>
        parameters.Isotopes[(int)slot.Class].Missing(parameters.Intensity, Window.Peaks.LogIntensity[main], slot);

    /// <summary>A peak in a slot, relative to the slot being empty, which has the probability <paramref name="missing"/>.</summary>
    public Factors Isotopologue(int peak, int main, in IsotopeSlot slot, double missing)
    {
        var errorPpm = ErrorPpm(peak, CalibratedMz[main] + slot.MzShift);
        var doubtPpm = slot.MzDoubt / CalibratedMz[peak] * 1e6;
        var logRatio = Comparer.Profiles.LogRatio(peak, main);
        var density = parameters
            .Isotopes[(int)slot.Class]
            .Density(slot, ExpectedIntensity(main, slot), intensity[peak], errorPpm, doubtPpm, logRatio);
        return Link(LinkKind.Isotopologue, peak, main, Comparer.Compare(peak, main)).Times(EvidenceKind.Isotopes, density / missing);
    }

    /// <summary>The factors of a satellite that are the same whatever the compound: its intensity, time and likeness.</summary>
    public Factors SatelliteApartFromMass(int peak, int anchor, bool isPrincipal, Likeness likeness)
    {
        var drop = IonEvidence.DropDensity(Window.Peaks.LogIntensity[anchor] - Window.Peaks.LogIntensity[peak], isPrincipal);
        return Link(LinkKind.Satellite, peak, anchor, likeness).Times(EvidenceKind.Adducts, intensity[peak].Read(Detection) * drop);
    }

    /// <inheritdoc cref="SatelliteModel.Factor"/>
    public double SatelliteMass(int peak, int anchor, int ion, double errorPpm, double anchorErrorPpm, SatelliteModel model) =>
        model.Factor(ion, Visibility(anchor, ion), intensity[peak], errorPpm, anchorErrorPpm);

    /// <summary>The density of some relative of the anchor at this m/z, over that of background and unknown anchors together.</summary>
    public double RelatedOverUnrelated(int peak, int anchor, double mz, Likeness likeness)
    {
        // A fragment follows its compound across samples and in shape, but a homologue need not: the two count equally.
        var related = SatelliteApartFromMass(peak, anchor, isPrincipal: false, likeness);
        return (related.Product() + related[(int)EvidenceKind.Adducts])
            / 2
            * StudentT.Density(ErrorPpm(peak, mz), intensity[peak].Read(parameters.Ions.Unknown.SpreadPpm))
            / (1 + UnknownOdds(peak));
    }

    /// <summary>
    /// What speaks for a peak hanging from another, whatever the compound. Evidence on pairs of peaks is multiplied in here.
    /// </summary>
    private Factors Link(LinkKind kind, int peak, int parent, Likeness likeness)
    {
        var coElution = parameters.CoElution.Density(kind, intensity[peak], SecondsApart(peak, parent)) / linkChance[peak];
        return Factors
            .Of(kind == LinkKind.Isotopologue ? EvidenceKind.Isotopes : EvidenceKind.Adducts, coElution)
            .Times(EvidenceKind.Samples, parameters.Correlation.Factor(kind, likeness))
            .Times(EvidenceKind.PeakShape, parameters.Shape.Factor(kind, likeness));
    }
}
