using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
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
        principalVisibility = IonEvidence.Visibility(parameters.Intensity, Detection, drop =>
            IonEvidence.DropDensity(drop, isPrincipal: true)
        );
        otherVisibility = IonEvidence.Visibility(parameters.Intensity, Detection, drop =>
            IonEvidence.DropDensity(drop, isPrincipal: false)
        );
        var peaks = window.Peaks;
        intensity = Array.ConvertAll(peaks.LogIntensity, parameters.Intensity.Locate);
        CalibratedMz = new double[peaks.Count];
        anchorScalePpm = new double[peaks.Count];
        anchorChance = new double[peaks.Count];
        linkChance = new double[peaks.Count];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            var logMz = parameters.Mass.LogMz.Locate(Math.Log(peaks.Mz[peak]));
            var biasPpm = parameters.Mass.BiasAt(logMz, parameters.Mass.Seconds.Locate(peaks.RtSeconds[peak]), intensity[peak]);
            CalibratedMz[peak] = peaks.Mz[peak] / (1 + (biasPpm * 1e-6));
            anchorScalePpm[peak] = MassEvidence.Widen(parameters.Mass.ScalePpm(logMz, intensity[peak]), MayBeSaturated(peak));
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
    public double[] Detection =>
        Window.Instrument.IsotopeShare >= TableTuning.Values.FullIsotopeShare
            ? parameters.Isotopes[(int)IsotopeClass.Major].Detection
            : parameters.Background.Detection;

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

    public double AnchorShare(int ion, IonClass kind = IonClass.Any) => parameters.Ions.AnchorShares[(int)kind][ion];

    /// <inheritdoc cref="IonEvidence.LoneFactor"/>
    public double LoneFactor(int anchor, int ion, IonClass kind) =>
        parameters.Ions.LoneFactor(kind, ion, PrincipalIon, Visibility(anchor, PrincipalIon));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double AnchorMass(int peak, double theoreticalMz) =>
        MassEvidence.Density(ErrorPpm(peak, theoreticalMz), anchorScalePpm[peak]) / anchorChance[peak];

    public double UnknownOdds(int peak) => parameters.Background.UnknownOdds(intensity[peak], Window.Background.LatticeRatio[peak]);

    /// <summary>
    /// A formula's anchor with no other ion, apart from its isotopologues. Evidence on a formula at one peak is multiplied in here.
    /// </summary>
    /// <param name="prior">From <see cref="InstancePrior"/>.</param>
    /// <param name="formula">Null for an unlisted one, whose other ions are an unknown compound's.</param>
    public Factors FormulaAnchor(in Factors prior, int peak, int ion, Formula? formula, IonClass kind, double theoreticalMz) =>
        prior
            .Times(EvidenceKind.Mass, AnchorShare(ion, kind) * AnchorMass(peak, theoreticalMz))
            .Times(EvidenceKind.Adducts, SatellitesMissing(peak, ion, formula) * (formula is null ? 1 : LoneFactor(peak, ion, kind)));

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

    public bool MayBeSaturated(int peak) =>
        !Window.Without.HasFlag(ModelParts.Saturation)
        && Window.Peaks.LogIntensity[peak] >= Window.StrongestLogIntensity - Tuning.Laws.SaturationRange;

    /// <summary>
    /// A saturated peak lies anywhere in the window and is clipped by an exponential law. Its guide fits by construction.
    /// </summary>
    public double Saturation(int guide, in IsotopeSlot slot, double clipping)
    {
        var model = parameters.Isotopes[(int)slot.Class];
        var laws = Tuning.Laws;
        return laws.SaturatedShare
            * Math.Exp(-clipping / laws.MeanClipping)
            / (laws.MeanClipping * 2 * Window.Instrument.WindowPpm)
            / (
                StudentT.Density(0, intensity[guide].Read(model.SpacingSpreadPpm))
                * StudentT.Density(0, intensity[guide].Read(model.RatioSpread))
            );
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

    /// <summary>The spread in time of a fragment, which has its parent's profile and so is as tight as the tighter kind of link.</summary>
    public double TightSpreadSeconds(int peak) =>
        Math.Min(intensity[peak].Read(parameters.CoElution.SpreadSeconds[0]), intensity[peak].Read(parameters.CoElution.SpreadSeconds[1]));

    /// <summary>A peak that derives from another, apart from its rate and its density per ppm.</summary>
    public double Derived(int rate, int peak, int parent)
    {
        var spread =
            rate == DerivedModel.Duplicate
                ? Math.Max(
                    Tuning.Derived.MinDuplicateSeconds,
                    Tuning.Derived.DuplicateSpreads * intensity[peak].Read(parameters.CoElution.SpreadSeconds[(int)LinkKind.Satellite])
                )
                : TightSpreadSeconds(peak);
        return intensity[peak].Read(Detection)
            * DerivedModel.DropDensity(rate, Window.Peaks.LogIntensity[parent] - Window.Peaks.LogIntensity[peak])
            * StudentT.Density(SecondsApart(peak, parent), spread)
            * Likeness(peak, parent)
            / linkChance[peak];
    }

    /// <summary>How far in time from its parent a fragment, a dimer or a side peak is looked for.</summary>
    public double DerivedReachSeconds(int peak) => Tuning.Derived.ReachSpreads * TightSpreadSeconds(peak);

    public double Likeness(int peak, int parent)
    {
        var likeness = Comparer.Compare(peak, parent);
        return parameters.Correlation.Factor(LinkKind.Satellite, likeness) * parameters.Shape.Factor(LinkKind.Satellite, likeness);
    }

    /// <summary>The spread of an m/z that follows from another peak's, in ppm of whichever is the heavier.</summary>
    public double DistanceSpreadPpm(int peak, int parent) => intensity[Math.Max(peak, parent)].Read(parameters.Ions.Unknown.SpreadPpm);

    public double AnchorSpreadPpm(int peak) => anchorScalePpm[peak];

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
