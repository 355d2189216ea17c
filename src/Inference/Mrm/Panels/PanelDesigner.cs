using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Inference.Mrm.Panels;

/// <param name="OneEnergyPerFragment">Whether a fragment that is in the panel is barred from coming again at another energy.</param>
internal sealed record PanelSettings(int Size, bool OneEnergyPerFragment);

/// <summary>Predicts the products of a precursor's candidates, and chooses its transitions.</summary>
internal sealed class PanelDesigner(PolarityModel model)
{
    private readonly IProductPredictor predictor = model.CreatePredictor();

    public Panel Design(Precursor precursor, PanelSettings settings)
    {
        var structures = Array.ConvertAll(precursor.Targets, target => Structure.Parse(target.Smiles));
        var predictions = Array.ConvertAll(structures, predictor.Predict);
        var choices = predictor.Choices(precursor.NominalMass);
        var priors = precursor.Priors();
        var nominal = precursor.NominalMass;
        var byChoice = Array.ConvertAll(choices, product => Array.ConvertAll(predictions, predict => predict(product)));
        var steps = GreedyPanel.Choose(byChoice, priors, settings.Size, (taken, other) =>
            settings.OneEnergyPerFragment && choices[taken].FragmentOf(nominal) == choices[other].FragmentOf(nominal)
        );
        return new Panel(
            Array.ConvertAll(steps, Describe),
            Array.ConvertAll(predictions, predict => Array.ConvertAll(steps, step => predict(choices[step.Choice]))),
            Array.ConvertAll(predictions, predict => Array.ConvertAll(model.Library.Common, common => predict(common.Product)))
        );

        Transition Describe(PanelStep step)
        {
            var shares = byChoice[step.Choice].Zip(priors, (probability, prior) => probability * prior).ToArray();
            var (mz, formula) = Locate(structures[Array.IndexOf(shares, shares.Max())], choices[step.Choice]);
            return new Transition(choices[step.Choice], mz, formula, shares.Sum(), step.EntropyNats / Math.Log(2));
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
