using Ionweave.Chemistry;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Ionweave.Tests.Inference.Models.Network;

/// <summary>
/// Section 3 of Rogers et al. 2009. Their 3,427 random formulas are not published, but Table 1 gives the nearest formula to each
/// measured mass. Six rivals in the 77 mDa that this leaves open make one rival in 13 mDa, and each set here is drawn to agree.
/// As in that section, every peak is taken to be monoisotopic.
/// </summary>
public class VitaminCTests(ITestOutputHelper output)
{
    private const int Sets = 40;
    private const int RandomFormulas = 3427;
    private const int MaskingCompounds = 100;

    private static readonly (Formula Truth, double Mass, Formula Nearest)[] Table1 =
    [
        Row("C6H10O7", 194.0395),
        Row("C6H12O7", 196.0666),
        Row("C6H13O9P", 260.0370, "C4H13N4O5PS"),
        Row("C6H12O6", 180.0728),
        Row("C6H10O6", 178.0429, "C5H12N2OP2"),
        Row("C6H8O6", 176.0266, "C2H5N6O2P"),
        Row("C4H8O5", 136.0409),
        Row("C4H6O5", 134.0230),
        Row("C6H7O6", 175.0224),
        Row("C6H6O6", 174.0114, "C2H10N2O3S2"),
        Row("C6H9O9P", 255.9903, "C5H4N7O2P2"),
        Row("C6H11O10P", 274.0042, "C4H10N4O6S2"),
    ];

    private static readonly Formula[] Named = [.. Table1.SelectMany(row => new[] { row.Truth, row.Nearest }).Distinct()];
    private static readonly Transformation[] Rules =
    [
        .. Sample.Formulas("H2 O C2H2O H2O HO3P").Select(change => new Transformation("", change)),
    ];
    private static readonly FormulaEnumerator Enumerator = new(ElementBounds.Parse("C2-40 H1-80 N0-7 O0-15 P0-2 S0-2"));

    /// <summary>The paper gives the precision as 3e8, which is 58 ppm, and as 30 ppm, which is what the errors of its table show.</summary>
    [Theory]
    [InlineData(57.7)]
    [InlineData(30)]
    public void Network_MendsTheMistakesOfMassAlone(double deviationPpm)
    {
        var random = new Random(1);
        var nearby = Table1.SelectMany(row => Enumerator.Near(row.Truth.MonoisotopicMass, 10_000)).Except(Named).ToArray();
        var right = new List<int>();
        var missed = new int[Table1.Length];
        for (var set = 0; set < Sets; set++)
        {
            random.Shuffle(nearby);
            var formulas = Draw(nearby, random);
            var masking = formulas[..MaskingCompounds]
                .Select(formula => formula.MonoisotopicMass * Normal.Sample(random, 1, deviationPpm * 1e-6));
            var features = Table1.Select(row => row.Mass).Concat(masking).Select(mass => (Sample.Deprotonated.ToMz(mass), 1.0)).ToArray();
            var sample = new Sample(
                features,
                [.. Named, .. formulas],
                3 * deviationPpm,
                Sample.Published with
                {
                    IsotopeTolerance = 0,
                },
                Rules,
                isMonoisotopic: true
            );
            Assert.Equal(Table1.Select(row => row.Nearest), Best(sample, null));
            var best = Best(sample, sample.Run(1024, chains: 1).Probabilities);
            right.Add(Table1.Where((row, i) => row.Truth.Equals(best[i])).Count());
            for (var i = 0; i < missed.Length; i++)
                missed[i] += Table1[i].Truth.Equals(best[i]) ? 0 : 1;
        }

        output.WriteLine(
            $"{right.Average():0.0} right, all in {right.Count(count => count == 12)} of {Sets} sets; missed {string.Join(' ', missed)}"
        );
        Assert.True(right.Count(count => count == Table1.Length) > Sets / 2);

        // No transformation connects monodehydroascorbate, so only its mass speaks for it.
        Assert.InRange(missed.Where((_, i) => !Table1[i].Truth.Equals(Formula.Parse("C6H7O6"))).Sum(), 0, 3);
    }

    private static (Formula, double, Formula) Row(string truth, double mass, string nearest = null) =>
        (Formula.Parse(truth), mass, Formula.Parse(nearest ?? truth));

    private static Formula[] Best(Sample sample, double[] probabilities)
    {
        var calls = sample.ByRow(probabilities);
        return [.. Table1.Select((_, row) => sample.FormulaOf(calls[row].MaxBy(call => call.Probability).Match))];
    }

    /// <summary>In random order. Around the measured masses they are as sparse as Table 1's, and none is nearer than those.</summary>
    private static Formula[] Draw(Formula[] shuffled, Random random)
    {
        const double ReachDa = 0.05;
        var perDa = (Named.Length - Table1.Length) / Table1.Sum(row => 2 * Math.Abs(row.Nearest.MonoisotopicMass - row.Mass));
        var byRow = shuffled.ToLookup(formula => Array.FindIndex(Table1, row => Math.Abs(formula.MonoisotopicMass - row.Mass) < ReachDa));
        var rivals = Table1
            .SelectMany(
                (row, i) =>
                    byRow[i]
                        .Take(Poisson.Sample(random, perDa * 2 * ReachDa))
                        .Where(rival => Math.Abs(rival.MonoisotopicMass - row.Mass) > Math.Abs(row.Nearest.MonoisotopicMass - row.Mass))
            )
            .ToArray();
        Formula[] formulas = [.. rivals.Concat(byRow[-1]).Take(RandomFormulas + Table1.Length - Named.Length)];
        random.Shuffle(formulas);
        return formulas;
    }
}
