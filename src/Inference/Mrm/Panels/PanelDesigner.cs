using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Inference.Mrm.Panels;

/// <param name="OneEnergyPerFragment">Whether a fragment that is in the panel is barred from coming again at another energy.</param>
internal sealed record PanelSettings(
    int Size,
    bool OneEnergyPerFragment,
    double MinMz = PanelSettings.UsualMinMz,
    double MaxMz = PanelSettings.UsualMaxMz
)
{
    // Skyline's defaults. It drops any transition beyond its instrument's range.
    public const double UsualMinMz = 50;
    public const double UsualMaxMz = 1500;

    public bool Reaches(double mz) => mz >= MinMz && mz <= MaxMz;

    public bool Reaches(Precursor precursor) =>
        Array.TrueForAll(precursor.Targets, target => Reaches(target.PrecursorMz(precursor.Polarity)));
}

/// <summary>Predicts the products of a precursor's candidates, and chooses its transitions.</summary>
internal sealed class PanelDesigner(PolarityModel model)
{
    /// <summary>Between a fragment's nominal mass and its m/z, when the bin's candidates differ in nominal mass too.</summary>
    private const double MaxDefect = 1.5;

    private readonly IProductPredictor predictor = model.CreatePredictor();

    public Panel Design(Precursor precursor, PanelSettings settings)
    {
        var structures = Array.ConvertAll(precursor.Targets, target => Structure.Parse(target.Smiles));
        var predictions = Array.ConvertAll(structures, predictor.Predict);
        var priors = precursor.Priors();
        var nominal = precursor.NominalMass;
        var choices = settings.Reaches(precursor) ? Array.FindAll(predictor.Choices(nominal), IsInRange) : [];
        var byChoice = Array.ConvertAll(choices, product => Array.ConvertAll(predictions, predict => predict(product)));
        var steps = GreedyPanel.Choose(byChoice, priors, settings.Size, (taken, other) =>
            settings.OneEnergyPerFragment && choices[taken].FragmentOf(nominal) == choices[other].FragmentOf(nominal)
        );
        return new Panel(
            Array.ConvertAll(steps, step => Describe(choices[step.Choice], step.EntropyNats / Math.Log(2))),
            Array.ConvertAll(predictions, predict => Array.ConvertAll(steps, step => predict(choices[step.Choice]))),
            Array.ConvertAll(predictions, predict => Array.ConvertAll(model.Library.Common, common => predict(common.Product)))
        );

        // Products lie well below their precursor, so only the range's lower end matters, and the exact m/z only near it.
        bool IsInRange(Product product) =>
            product.FragmentOf(nominal) - settings.MinMz is var margin
            && (Math.Abs(margin) > MaxDefect ? margin > 0 : settings.Reaches(Describe(product, double.NaN).ProductMz));

        Transition Describe(Product product, double entropyBits)
        {
            var shares = predictions.Zip(priors, (predict, prior) => predict(product) * prior).ToArray();
            var (mz, formula) = Locate(structures[Array.IndexOf(shares, shares.Max())], product);
            return new Transition(product, mz, formula, shares.Sum(), entropyBits);
        }
    }

    /// <summary>By candidate, then by transition. A transition that the model does not cover has NaN.</summary>
    public float[][] Predict(Precursor precursor, Product[] transitions)
    {
        var nominal = precursor.NominalMass;
        var known = predictor.Choices(nominal).ToDictionary(product => (product.Band, product.FragmentOf(nominal)));
        return
        [
            .. precursor
                .Targets.Select(target => predictor.Predict(Structure.Parse(target.Smiles)))
                .Select(predict =>
                    Array.ConvertAll(transitions, asked =>
                        known.TryGetValue((asked.Band, asked.FragmentOf(nominal)), out var product) ? predict(product) : float.NaN
                    )
                ),
        ];
    }

    /// <summary>A lipid's fragment can lie half a unit from its nominal mass, which a quadrupole would miss.</summary>
    private (double Mz, string Formula) Locate(Structure structure, Product product)
    {
        var precursorMz = structure.PrecursorMz(product.Polarity);
        var mass = product.FragmentOf(Protocol.Nominal(precursorMz));
        if (FormulaRates.Likeliest(model.Library, structure.Ion(product.Polarity), mass) is { IsEmpty: false } formula)
            return (formula.Mz(product.Polarity), formula.ToFormula().ToString());

        // Without a formula, the fragment takes its share of the precursor's mass defect.
        var massNumbers = structure.Molecule.Atoms.Sum(atom => atom.MassNumber + atom.Hydrogens);
        var defect = mass * (structure.NeutralMass - massNumbers) / structure.NeutralMass;
        return (mass + defect - Protocol.Nominal(defect), "");
    }
}
