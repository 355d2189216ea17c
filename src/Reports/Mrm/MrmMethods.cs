using Ionweave.Formats;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

/// <summary>The methods paragraphs of the reports.</summary>
internal static class MrmMethods
{
    public const string Ranks =
        "Candidates were ranked by their posterior probability, with transitions taken as independent given the structure.";

    public static string Panels(PanelSettings settings) =>
        $"For each precursor bin of 0.1 m/z, up to {Words.Count(settings.Size, "transition")} "
        + $"within m/z {settings.MinMz} to {settings.MaxMz}{(settings.OneEnergyPerFragment ? ", each product at one energy," : "")} "
        + "were chosen greedily to minimise the conditional entropy of the structure.";

    public static Methods Of(MrmModel model, string version, params string[] steps)
    {
        var predictor =
            model.Method == MrmMethod.Pooled
                ? "small neural networks over the votes of similar structures, sub-formulas and bond cleavages"
                : "one class-weighted L1 logistic regression for each common product, on fingerprints and Tanimoto similarities (FragPred)";
        var trained =
            $"In the framework of {Citation.FragPred.InText}, "
            + $"nominal fragments holding at least {model.Threshold:0.##%} of a spectrum's intensity "
            + "were predicted for three bands of collision energy (under 15 eV, 15 to 30 eV, and above) "
            + $"with Ionweave {version}, by {predictor}, "
            + $"trained on {model.Polarities.Sum(part => part.Library.Ions.Length):N0} ions.";
        return Methods.Citing(string.Join(' ', [trained, .. steps]));
    }
}
