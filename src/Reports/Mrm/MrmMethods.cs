using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

/// <summary>The methods paragraphs of the reports.</summary>
internal static class MrmMethods
{
    public const string Panels =
        "For each precursor bin of 0.1 m/z, transitions were chosen greedily to minimise the conditional entropy of the structure.";
    public const string Ranks =
        "Candidates were ranked by their posterior probability, with transitions taken as independent given the structure.";

    private static readonly Citation FragPred = new(
        "Nikolskiy, Siuzdak and Patti (2015). Discriminating precursors of common fragments for "
            + "large-scale metabolite profiling by triple quadrupole mass spectrometry. Bioinformatics."
    );

    public static Methods Of(MrmModel model, string version, params string[] steps)
    {
        var predictor =
            model.Method == MrmMethod.Pooled
                ? "small neural networks over the votes of similar structures, sub-formulas and bond cleavages"
                : "one class-weighted L1 logistic regression for each common product, on fingerprints and Tanimoto similarities (FragPred)";
        var trained =
            $"Nominal fragments holding at least {model.Threshold:0.##%} of a spectrum's intensity "
            + "were predicted for three bands of collision energy (under 15 eV, 15 to 30 eV, and above) "
            + $"with Ionweave {version}, by {predictor}, "
            + $"trained on {model.Polarities.Sum(part => part.Library.Ions.Length):N0} ions.";
        return new Methods(string.Join(' ', [trained, .. steps]), FragPred);
    }
}
