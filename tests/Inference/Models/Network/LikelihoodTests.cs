using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;
using MathNet.Numerics.Distributions;

namespace Ionweave.Tests.Inference.Models.Network;

public class LikelihoodTests
{
    [Fact]
    public void Erfc_ScalesErrorsByTheirMeanAndDeviation()
    {
        var formulas = Sample.Formulas("C6H12O6 C5H9NO4 C3H7NO2");
        var features = formulas.Select((formula, i) => (Sample.Mz(formula.ToString()) * (1 + ((i + 1) * 1e-6)), 1.0)).ToArray();

        var sample = new Sample(features, formulas, 10, Sample.Published with { MassError = MassError.Erfc });

        // Errors of 3, 2 and 1 ppm stand at 1, 0 and -1 deviations, and erfc(1) is 0.157299.
        Assert.Equal([0.07865, 0.5, 0.92135], sample.Model.Choices.Select(choice => Math.Round(choice.Likelihood, 5)));
    }

    [Theory]
    [InlineData(6, 1, 0.1)]
    [InlineData(13, 0.1, 1)]
    [InlineData(0, 1, 1)]
    public void CarbonCount_FavoursTheFormulaThatThe13CRatioImplies(int carbons, double hexose, double fluorenone)
    {
        var formulas = Sample.Formulas("C6H12O6 C13H8O");
        (double, double)[] features = [(179.053, 1000), (179.053 + (carbons > 0 ? 1.00335 : 50), 10.8 * carbons)];

        var sample = new Sample(features, formulas, 30, Sample.Published with { CarbonCount = true });

        Assert.Equal(hexose, Factor(formulas[0]), 9);
        Assert.Equal(fluorenone, Factor(formulas[1]), 9);

        double Factor(Formula formula)
        {
            var r = Array.FindIndex(sample.Readings, reading => reading.IsMain && sample.FormulaOf(reading.Match).Equals(formula));
            return sample.Model.Choices[r].Likelihood / sample.Readings[r].Match.Likelihood;
        }
    }

    [Fact]
    public void Regression_CrossValidatesAsRefittingWithoutEachStandardDoes()
    {
        var standards = Standards(25, slope: 0.3);

        var errors = new RetentionRegression(standards, 60).Errors;

        var predicted = standards
            .Select(s => new RetentionRegression([.. standards.Except([s])], 60).Predict(s.Descriptors).Seconds)
            .ToArray();
        var misses = predicted.Zip(standards, (seconds, standard) => Math.Abs(seconds - standard.RtSeconds)).ToArray();
        Assert.Equal(misses.Sorted().Quantile(0.5), errors.MedianSeconds, 4);
        Assert.Equal(misses.Zip(predicted, (miss, seconds) => miss / seconds).Average(), errors.MeanRelative, 6);
        Assert.InRange(errors.Q2, 0.9, 1);
    }

    [Fact]
    public void Regression_RecoversTheLaw_AndIsLessSureFarFromTheStandards()
    {
        var regression = new RetentionRegression(Standards(200, slope: 0.3), 60);
        var near = regression.Predict([2, 0, 7]);
        var far = regression.Predict([2, 40, 7]);

        Assert.Equal(60 * (1 + Math.Pow(10, 0.6)), near.Seconds, 5.0);
        Assert.True(far.SpreadSeconds / far.Seconds > 2 * near.SpreadSeconds / near.Seconds);
        Assert.True(double.IsNaN(regression.Predict([2, double.NaN, 7]).Seconds));
    }

    [Fact]
    public void DescriptorsWithoutBearing_PredictNothing() =>
        Assert.True(new RetentionRegression(Standards(15, slope: 0), 60).Errors.Q2 <= 0);

    /// <summary>One descriptor that matters, one that does not, and one that is constant.</summary>
    private static Compound[] Standards(int count, double slope)
    {
        var random = new Random(2);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => (Id: $"S{i}", LogP: 4 * random.NextDouble()))
                .Select(standard => new Compound(standard.Id, "", Formula.Hydrogen)
                {
                    Descriptors = [standard.LogP, Normal.Sample(random, 0, 1), 7],
                    RtSeconds = 60 * (1 + Math.Pow(10, (slope * standard.LogP) + Normal.Sample(random, 0, 0.04))),
                }),
        ];
    }
}
