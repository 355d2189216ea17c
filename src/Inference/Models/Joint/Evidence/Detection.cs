using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The chance that a peak which an instance expects is in the table at all.</summary>
internal sealed class Detection
{
    private readonly JointParameters parameters;
    private readonly IonType[] ions;
    private readonly double[] principalVisibility;
    private readonly double[] otherVisibility;

    public Detection(JointParameters parameters, IonType[] ions)
    {
        this.parameters = parameters;
        this.ions = ions;
        PrincipalIon = IonList.Principal(ions);
        principalVisibility = parameters.Intensity.Tabulate(anchor => IntegrateVisibility(anchor, isPrincipal: true));
        otherVisibility = parameters.Intensity.Tabulate(anchor => IntegrateVisibility(anchor, isPrincipal: false));
    }

    public int PrincipalIon { get; }

    /// <summary>
    /// How far below the anchor, in log intensity, another ion lies: a normal law folded at 0. Adducts and losses
    /// typically have about one percent of the anchor, while a principal ion that is not the anchor is seldom far behind.
    /// </summary>
    public static double DropDensity(double drop, bool isPrincipal)
    {
        const double Spread = 2.5;
        var typical = isPrincipal ? 0 : 4.5;
        return (Bell(drop - typical) + Bell(drop + typical)) / (Spread * Math.Sqrt(2 * Math.PI));

        static double Bell(double distance) => Math.Exp(-distance * distance / (2 * Spread * Spread));
    }

    /// <summary>The least abundance, relative to a main peak, that would still lie on the detection curve.</summary>
    public double MinVisibleAbundance(double mainLogIntensity) => Math.Exp(parameters.Intensity.Knot(1) - mainLogIntensity);

    /// <summary>The probability that an isotopologue's slot stays empty.</summary>
    public double IsotopologueMissing(double mainLogIntensity, in IsotopeSlot slot)
    {
        var grid = parameters.Intensity;
        var detection = parameters.Isotopes[(int)slot.Class].Detection;
        var expected = mainLogIntensity + slot.LogRatio;
        var atExpected = grid.Locate(expected).Read(detection);
        if (!slot.IsGeneric)
            return 1 - atExpected;

        // Three-point Gauss-Hermite rule over the unknown's ratio.
        var step = Math.Sqrt(3) * slot.RatioDoubt;
        return 1
            - (
                slot.Share
                * (grid.Locate(expected - step).Read(detection) + (4 * atExpected) + grid.Locate(expected + step).Read(detection))
                / 6
            );
    }

    /// <summary>The probability that an ion, if it forms beside such an anchor, is strong enough to be detected.</summary>
    public double Visibility(GridPoint anchor, int ion) => anchor.Read(ion == PrincipalIon ? principalVisibility : otherVisibility);

    public double SatelliteMissing(GridPoint anchor, int ion, AdductModel model) =>
        1 - (model.Probabilities[ion] * Visibility(anchor, ion));

    /// <summary>The probability of seeing no other ion of a formula, or of an unknown compound for null.</summary>
    public double AllSatellitesMissing(GridPoint anchor, int anchorIon, Formula? formula)
    {
        var model = formula is null ? parameters.UnknownAdducts : parameters.KnownAdducts;
        var product = 1.0;
        for (var ion = 0; ion < ions.Length; ion++)
        {
            if (ion != anchorIon && (formula is null || ions[ion].Adduct.CanForm(formula)))
                product *= SatelliteMissing(anchor, ion, model);
        }

        return product;
    }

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
