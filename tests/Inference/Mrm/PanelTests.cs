using Ionweave.Chemistry;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Tests.Inference.Mrm;

public sealed class PanelTests
{
    [Fact]
    public void PrecursorJustBelowAHalf_KeepsItsOwnNominalMass()
    {
        var lipid = new Target("L", "", "", Formula.Empty, 688.49 - 1.007276, 1, []);
        Assert.Equal(688, Precursor.Group([lipid], Polarity.Positive).Single().NominalMass);
    }

    [Fact]
    public void EachGreedyStep_EqualsABruteForceStep()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 24; trial++)
        {
            var weights = Enumerable.Range(0, random.Next(2, 7)).Select(_ => trial % 2 == 0 ? 1 : random.NextDouble()).ToArray();
            var priors = Array.ConvertAll(weights, weight => weight / weights.Sum());
            float[][] choices =
            [
                .. Enumerable.Range(0, 14).Select(_ => Array.ConvertAll(priors, _ => MathF.Round(MathF.Pow(random.NextSingle(), 3), 2))),
            ];
            var taken = new List<int>();
            foreach (var step in GreedyPanel.Choose(choices, priors, 7, (_, _) => false))
            {
                var entropies = Enumerable
                    .Range(0, choices.Length)
                    .Except(taken)
                    .ToDictionary(c => c, c => Entropy([.. taken.Append(c).Select(t => choices[t])], priors));
                Assert.Equal(entropies.Values.Min(), entropies[step.Choice], 1e-8);
                Assert.Equal(entropies[step.Choice], step.EntropyNats, 1e-7);
                taken.Add(step.Choice);
            }

            Assert.Equal(7, taken.Count);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void WithNothingToTellApart_TheLikeliestTransitionsWin(int candidates)
    {
        float[][] choices = [.. new[] { 0.2f, 0.9f, 0.5f, 0.7f }.Select(q => Enumerable.Repeat(q, candidates).ToArray())];
        double[] priors = [.. Enumerable.Repeat(1.0 / candidates, candidates)];
        Assert.Equal([1, 3, 2], GreedyPanel.Choose(choices, priors, 3, (_, _) => false).Select(step => step.Choice));
        Assert.Equal(
            [1, 2, 0],
            GreedyPanel.Choose(choices, priors, 12, (taken, other) => (taken, other) == (1, 3)).Select(step => step.Choice)
        );
    }

    [Fact]
    public void Posterior_FollowsBayesRule_AndIgnoresWhatWasNotMeasured()
    {
        float[][] probabilities =
        [
            [0.8f, 0.5f, 0.9f],
            [0.2f, 0.75f, 0.1f],
        ];
        var posterior = Ranking.Posterior(
            [0.25, 0.75],
            Array.ConvertAll(probabilities, own => Ranking.LogLikelihood(own, [true, false, null]))
        );
        Assert.Equal(0.25 * 0.8 * 0.5 / ((0.25 * 0.8 * 0.5) + (0.75 * 0.2 * 0.25)), posterior[0], 1e-6);
    }

    [Fact]
    public void Auc_EqualsTheShareOfPairsInOrder()
    {
        var random = new Random(1);
        Outcome[] outcomes = [.. Enumerable.Range(0, 80).Select(_ => new Outcome(random.Next(6), random.Next(3) == 0))];
        var pairs =
            from yes in outcomes
            where yes.IsPresent
            from no in outcomes
            where !no.IsPresent
            select (Math.Sign(yes.Score - no.Score) + 1) / 2.0;
        Assert.Equal(pairs.Average(), Auc.Of(outcomes), 1e-12);
        Assert.Equal(double.NaN, Auc.Of([new Outcome(1, true)]));
    }

    /// <summary>H(S|F) from its definition.</summary>
    private static double Entropy(float[][] panel, double[] priors) =>
        Enumerable
            .Range(0, 1 << panel.Length)
            .Sum(pattern =>
            {
                var joint = priors
                    .Select(
                        (prior, s) =>
                            panel.Select((q, t) => ((pattern >> t) & 1) == 1 ? q[s] : 1.0 - q[s]).Aggregate(prior, (a, b) => a * b)
                    )
                    .ToArray();
                return joint.Where(p => p > 0).Sum(p => -p * Math.Log(p / joint.Sum()));
            });
}
