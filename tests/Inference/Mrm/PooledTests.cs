using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Pooled;
using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Mrm;

public sealed class PooledTests
{
    [Fact]
    public void EvidenceForTraining_EqualsThatOfALibraryWithoutTheIon()
    {
        var library = ToyLibrary.Pool(ToyLibrary.Training);
        foreach (var own in new[] { 0, 17, 40, 71 })
        {
            var without = library with { Ions = [.. library.Ions.Where((_, index) => index != own)] };
            var leftOut = new FeatureSheet(400);
            var unseen = new FeatureSheet(400);
            FragmentEvidence.Of(library).Fill(leftOut, library.Structures()[own], own);
            FragmentEvidence.Of(without).Fill(unseen, library.Structures()[own]);
            for (var mass = 1; mass <= unseen.Precursor - Protocol.MinLoss; mass++)
                Assert.Equal(Row(unseen, mass), Row(leftOut, mass));
        }

        static Input[] Row(FeatureSheet sheet, int mass) =>
            [.. sheet.SharedInputs(), .. sheet.Row(mass, new Input[FeatureSheet.MaxInputsInRow])];
    }

    [Fact]
    public void Gradient_EqualsFiniteDifferences()
    {
        var random = new RandomStream(1);
        var fit = new PerceptronFit(ref random);
        var example = new Example([new(0, 1), new(7, 0.6f), new(300, 1)], MeasuredBands: 0b101, PresentBands: 0b001, Weight: 2);
        fit.AddGradient(example);
        var weights = fit.Perceptron.Weights;
        var errors = Enumerable
            .Range(0, weights.Length)
            .Where(i => fit.Gradient[i] != 0 || i % 97 == 0)
            .Select(i => Math.Abs(Slope(i) - fit.Gradient[i]))
            .ToArray();

        // A step may cross a unit's kink, where the two differ by right.
        Assert.True(errors.Count(error => error > 2e-3) <= errors.Length / 100);
        Assert.True(fit.Gradient.Count(slope => Math.Abs(slope) > 0.01) > 100);

        double Slope(int i) => (LossAt(i, 3e-4f) - LossAt(i, -3e-4f)) / 6e-4;

        double LossAt(int i, float step)
        {
            var state = new Activations();
            var before = weights[i];
            weights[i] += step;
            fit.Perceptron.Run(example.Inputs, state);
            weights[i] = before;
            return 2 * (Math.Log(1 + Math.Exp(-state.Logits[0])) + Math.Log(1 + Math.Exp(state.Logits[2])));
        }
    }

    [Theory]
    [InlineData("CC(=O)Nc1ccc(O)cc1")]
    [InlineData("OC1CC2CCC1C2C1CC1")]
    [InlineData("Cn1cnc2c1c(=O)n(C)c(=O)n2C")]
    public void Cleavages_AreAllCutsOfOneBondOrTwoRingBonds(string smiles)
    {
        var molecule = Molecule.Parse(smiles);
        var bonds = Enumerable.Range(0, molecule.Bonds.Length).ToArray();
        var expected =
            bonds.Count(a => Splits(a, a)) + bonds.Sum(a => bonds.Count(b => a < b && !Splits(a, a) && !Splits(b, b) && Splits(a, b)));
        var sides = Cleavages.Of(molecule);
        Assert.Equal(2 * expected, sides.Count);
        Assert.All(sides, side => Assert.Equal(molecule.Subgraph(side.Holds).Formula.MonoisotopicMass, side.ExactMass, 1e-6));
        foreach (var (chain, other) in sides.Where(side => side.Second is null).SelectMany(chain => sides.Select(other => (chain, other))))
            Assert.Equal(!chain.Holds.Zip(other.Holds).Contains((true, true)), Cleavages.AreApart(chain, other));

        bool Splits(int a, int b) =>
            new Molecule(molecule.Atoms, [.. molecule.Bonds.Where((_, bond) => bond != a && bond != b)]).ComponentCount > 1;
    }
}
