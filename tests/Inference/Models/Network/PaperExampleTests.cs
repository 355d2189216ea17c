using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Models.Network;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Ionweave.Tests.Inference.Models.Network;

/// <summary>The examples of Rogers et al. 2009 and Daly et al. 2014, rebuilt from what the papers say of them.</summary>
public class PaperExampleTests(ITestOutputHelper output)
{
    private const double Carbon13Shift = 1.00335484;

    private static readonly FormulaEnumerator Enumerator = new(ElementBounds.Parse("C2-40 H1-80 N0-7 O0-15 P0-2 S0-2"));

    [Fact]
    public void Figure1_TwoNeighboursMakeGlucuronateThreeTimesAsLikelyAsCaffeine()
    {
        var formulas = Sample.Formulas("C6H10O7 C8H10N4O2 C6H12O7 C6H11O10P");
        var halfway = (Sample.Mz("C6H10O7") + Sample.Mz("C8H10N4O2")) / 2;
        var sample = new Sample([(halfway, 1), (Sample.Mz("C6H12O7"), 1), (Sample.Mz("C6H11O10P"), 1)], formulas, 200, Sample.Published);

        Assert.Equal(0.5, sample.Probability(sample.ByRow(null), 0, formulas[0]), 0.001);
        Assert.Equal(0.75, sample.Probability(sample.ByRow(sample.Run(64).Probabilities), 0, formulas[0]), 0.001);
    }

    [Fact]
    public void Cysteate_WinsOverTheCloserMass_OnceItsSulfur34PeakIsThere()
    {
        var formulas = Sample.Formulas("C3H7NO5S C6H4ClN3O");
        (double, double)[] features = [(167.996769, 1e6), (167.996769 + 1.995796, 4.5e4)];

        Assert.True(Cysteate(features[..1]) < 0.35);
        Assert.True(Cysteate(features) > 0.6);

        double Cysteate((double, double)[] present)
        {
            var sample = new Sample(present, formulas, 5, Sample.Published);
            return sample.Probability(sample.ByRow(sample.Run(256).Probabilities), 0, formulas[0]);
        }
    }

    /// <summary>The paper's masses among far closer rivals than its own, which <see cref="VitaminCTests"/> has.</summary>
    [Fact]
    public void VitaminCPathway_GainsFromTheNetwork_OverManyMaskingSets()
    {
        const int Sets = 25;
        var pathway = Sample.Formulas("C6H10O7 C6H12O7 C6H13O9P C6H12O6 C6H10O6 C6H8O6 C4H8O5 C4H6O5 C6H7O6 C6H6O6 C6H9O9P C6H11O10P");
        double[] measured =
        [
            194.0395,
            196.0666,
            260.0370,
            180.0728,
            178.0429,
            176.0266,
            136.0409,
            134.0230,
            175.0224,
            174.0114,
            255.9903,
            274.0042,
        ];
        var deviation = 1 / Math.Sqrt(3e8);
        Transformation[] rules = [.. Sample.Formulas("H2 O C2H2O H2O HO3P").Select(change => new Transformation("", change))];
        var nearby = pathway.SelectMany(formula => Enumerator.Near(formula.MonoisotopicMass, 10_000)).Except(pathway).ToArray();
        var byMass = new List<(double, bool)>();
        var byNetwork = new List<(double, bool)>();
        var random = new Random(1);
        for (var set = 0; set < Sets; set++)
        {
            random.Shuffle(nearby);
            var masses = measured.Concat(nearby[..100].Select(formula => formula.MonoisotopicMass * Normal.Sample(random, 1, deviation)));
            var features = masses.Select(mass => (Sample.Deprotonated.ToMz(mass), 1.0)).ToArray();
            var sample = new Sample(features, [.. pathway, .. nearby[..3427]], 3e6 * deviation, Sample.Published, rules);
            Score(sample, null, byMass);
            Score(sample, sample.Run(128, chains: 1).Probabilities, byNetwork);
        }

        var before = Means(byMass);
        var after = Means(byNetwork);
        output.WriteLine(
            $"probability of the truth {before.Probability:0.000} -> {after.Probability:0.000}; "
                + $"right of 12 {before.Right:0.0} -> {after.Right:0.0}"
        );
        Assert.True(after.Probability > 1.15 * before.Probability && after.Right > before.Right + 1);

        void Score(Sample sample, double[] probabilities, List<(double, bool)> scores)
        {
            var calls = sample.ByRow(probabilities);
            foreach (var (row, formula) in pathway.Index())
            {
                scores.Add(
                    (
                        sample.Probability(calls, row, formula),
                        sample.FormulaOf(calls[row].MaxBy(call => call.Probability).Match).Equals(formula)
                    )
                );
            }
        }

        static (double Probability, double Right) Means(List<(double Probability, bool IsRight)> scores) =>
            (scores.Average(score => score.Probability), scores.Count(score => score.IsRight) / (double)Sets);
    }

    /// <summary>Section 5: 100 biomolecules with Gamma(1, 1) intensities, and the 13C peaks that pass a threshold.</summary>
    [Fact]
    public void Mistakes_FallFromMassAlone_ToConnections_ToIsotopeRatios()
    {
        const int Sets = 20;
        const double DeviationPpm = 10;
        var library = DatabaseReader.CommonFormulas.Distinct();
        var molecules = library.Where(formula => formula.Count("C") >= 3 && formula.MonoisotopicMass < 350).ToArray();
        var mistakes = new double[3];
        var random = new Random(1);
        for (var set = 0; set < Sets; set++)
        {
            random.Shuffle(molecules);
            var peaks = molecules[..100].SelectMany(PeaksOf).ToArray();
            var rivals = peaks.SelectMany(peak => Enumerator.Near(Sample.Deprotonated.ToNeutralMass(peak.Mz), 3 * DeviationPpm));
            Formula[] formulas = [.. molecules[..100], .. rivals.Where(_ => random.NextDouble() < 0.1)];
            foreach (var (method, tolerance) in new[] { double.NaN, 0, 0.1 }.Index())
            {
                var parameters = Sample.Published with { IsotopeTolerance = tolerance };
                var sample = new Sample([.. peaks.Select(peak => (peak.Mz, peak.Intensity))], formulas, 3 * DeviationPpm, parameters);
                var calls = sample.ByRow(method == 0 ? null : sample.Run(256, chains: 1).Probabilities);
                var right = calls.Count(row => sample.FormulaOf(row.MaxBy(call => call.Probability).Match).Equals(peaks[row.Key].Formula));
                mistakes[method] += (peaks.Length - right) / (double)Sets;
            }
        }

        output.WriteLine($"mistakes {mistakes[0]:0.0} -> {mistakes[1]:0.0} -> {mistakes[2]:0.0}");
        Assert.True(mistakes[1] < 0.7 * mistakes[0] && mistakes[2] < 0.95 * mistakes[1]);

        IEnumerable<(Formula Formula, double Mz, double Intensity)> PeaksOf(Formula formula)
        {
            var mz = Sample.Deprotonated.ToMz(formula.MonoisotopicMass);
            var intensity = Gamma.Sample(random, 1, 1);
            yield return (formula, mz * Normal.Sample(random, 1, DeviationPpm * 1e-6), intensity);
            var heavy = intensity * formula.Count("C") * CarbonCount.Carbon.MinorIsotopeRatio * Normal.Sample(random, 1, 0.03);
            if (heavy > 0.015)
                yield return (formula, (mz + Carbon13Shift) * Normal.Sample(random, 1, DeviationPpm * 1e-6), heavy);
        }
    }
}
