using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Numerics;

namespace Ionweave.Tests.Inference.Models.Joint.Sampling;

public class SamplerTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Enumeration_EqualsBruteForce(int seed)
    {
        var forest = ForestOf(seed);
        SmallForests.AssertClose(SmallForests.BruteForce(forest), Enumeration.Solve(forest), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Chains_MatchTheEnumeratedPosteriorWithinTheirOwnError(int seed)
    {
        var forest = ForestOf(seed);
        var exact = SmallForests.BruteForce(forest);
        var posterior = Sample(forest, 16_384, null);
        SmallForests.AssertClose(exact, posterior.Marginals, 0.02);
        Assert.All(Enumerable.Range(0, forest.Nodes.Length), node =>
            Assert.Equal(
                exact.Probability[node],
                posterior.Marginals.Probability[node],
                0.002 + (3 * posterior.Indicators[forest.Nodes[node].Indicator].Mcse)
            )
        );
    }

    [Fact]
    public void Collapse_SumsOutAChainOfLeaves_Exactly()
    {
        // Peak 2 hangs only from peak 1, which hangs only from peak 0.
        Node[] nodes =
        [
            new(0, -1, 3, 0, 0, -1, 0.5),
            new(1, 0, 3, 1, 1, -1, 3, IsSatellite: true),
            new(2, 1, 3, 2, 2, -1, 7),
            new(1, -1, 5, 3, 3, 6, 0.2),
            new(2, 3, 5, 4, 4, -1, 11),
            new(2, -1, 6, 5, 5, -1, 1.5),
        ];
        var forest = new Forest(0, 3, 7, nodes);
        Assert.Empty(new CoreForest(forest).Nodes);
        SmallForests.AssertClose(SmallForests.BruteForce(forest), Enumeration.Solve(forest), 1e-12);
        Assert.Equal([-1, -1, -1, -1, 2, 3], ForestOf(3).Collapse.Hosts);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Draws_AreWholeStates_WithTheirLogWeights_AsOftenAsThePosteriorSays(int seed)
    {
        const int Chains = 16;
        const int Draws = ChainSettings.MaxDraws;
        var forest = ForestOf(seed, maxLogWeight: 2.5);
        var nodes = forest.Nodes;
        var shares = new double[forest.Nodes.Length];
        for (var chain = 0; chain < Chains; chain++)
        {
            var trace = Chain.Run(forest, new ChainSettings(1, chain, 0, 64, 8 * Draws), null);
            for (var draw = 0; draw < Draws; draw++)
            {
                var (word, mask) = IndicatorDraws.Place(draw, Draws);
                var indicators = trace
                    .Indicators.Where((_, row) => (trace.IndicatorBits[(row * IndicatorDraws.WordsPerChain(Draws)) + word] & mask) != 0)
                    .ToList();
                var held = Enumerable.Range(0, nodes.Length).Where(node => indicators.Contains(nodes[node].Indicator)).ToList();
                Assert.True(SmallForests.IsState(nodes, held));
                Assert.Equal(held.Sum(node => Math.Log(nodes[node].Weight)), trace.LogWeights[draw], 1e-4);
                held.ForEach(node => shares[node] += 1.0 / (Chains * Draws));
            }
        }

        Assert.All(SmallForests.BruteForce(forest).Probability.Zip(shares), pair => Assert.Equal(pair.First, pair.Second, 0.04));
    }

    [Fact]
    public void IsotopePatternSplitByARandomStart_IsJoinedBeforeTheChainBegins()
    {
        // One instance on peaks 0 to 2 outweighs that on peaks 1 and 2 a millionfold, but no step at one peak leads there.
        Node[] nodes =
        [
            new(0, -1, 3, 0, 0, -1, 1e-12),
            new(1, 0, 2, 1, 1, -1, 1e14),
            new(2, 0, 3, 2, 2, -1, 1e14),
            new(1, -1, 5, 3, 3, -1, 1e-4),
            new(2, 3, 5, 4, 4, -1, 1e14),
        ];
        var forest = new Forest(0, 3, 5, nodes);
        var joined = Enumerable
            .Range(0, 200)
            .Count(seed => new RandomStream(seed) is var random && Pilot.Run(forest, isDispersed: true, ref random).Holders[0] == 0);
        Assert.InRange(joined, 190, 200);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.003)]
    [InlineData(0.37)]
    [InlineData(1)]
    public void RandomSubset_KeepsEachBitWithItsProbability(double probability)
    {
        const ulong Bits = 0xF0F0_0000_FFFF_00FF;
        var random = new RandomStream(1);
        var subsets = Enumerable.Range(0, 20_000).Select(_ => random.NextSubset(Bits, probability)).ToArray();
        Assert.All(subsets, subset => Assert.Equal(0UL, subset & ~Bits));
        var sizes = Array.ConvertAll(subsets, subset => (double)ulong.PopCount(subset));
        Assert.Equal(32 * probability, sizes.Average(), 0.4 * Math.Sqrt(probability * (1 - probability)));
        Assert.Equal(
            32 * probability * (1 - probability),
            sizes.Average(size => Math.Pow(size - (32 * probability), 2)),
            3 * probability * (1 - probability)
        );
    }

    /// <summary>Ordinary steps would wash out a bias in the move, so here it runs on its own.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void RegrowthAlone_VisitsStatesInProportionToTheirWeights(int seed)
    {
        const int Steps = 600_000;
        var forest = ForestOf(seed, maxLogWeight: 2.5);

        // Half of the cases run as in an extension, which leaves children out of the block and roots out of the prices.
        var focus = seed % 2 == 0 ? SmallForests.Focus(forest, 0, 1, 2) : null;
        var core = new CoreForest(forest, focus?.Probabilities);
        focus = focus is null ? null : focus with { Probabilities = focus.Probabilities.At(core.NodeOfCore) };
        var state = new ForestState(core);
        var move = new RegrowthMove(core, state, focus);
        var guide = new RegrowthGuide(core, state, focus);
        var random = new RandomStream(seed);
        var anchors = core.Nodes.Where(node => node.Parent < 0).Select(node => node.Peak).Distinct().ToArray();
        var visits = new double[core.Nodes.Length];
        for (var step = 0; step < Steps; step++)
        {
            var anchor = anchors[random.Next(anchors.Length)];
            var old = state.RootAt(anchor);
            move.Attempt(anchor, old, guide.Propose(anchor, old, ref random, out var odds), odds, ref random);

            // In an extension the move leaves the simplest changes to ordinary steps.
            if (focus is not null && step % 20 == 0 && random.Next(forest.PeakCount) is var peak)
            {
                state.Dissolve(peak);
                state.Choose(random.NextDouble() * state.SumAt(peak), ref random);
            }

            foreach (var node in state.Holders)
            {
                if (node >= 0)
                    visits[node] += 1.0 / Steps;
            }
        }

        Assert.All(SmallForests.BruteForce(forest).Probability.At(core.NodeOfCore).Zip(visits), pair =>
            Assert.Equal(pair.First, pair.Second, 0.015)
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void FocusedExtension_IsExactEverywhere(int seed)
    {
        var forest = ForestOf(seed, maxLogWeight: 2.5);
        var start = new ChainStart(
            [.. Enumerable.Repeat(-1, forest.PeakCount)],
            SmallForests.Focus(forest, 0) with
            {
                FarPeaks = [2, 4, 5],
            }
        );
        SmallForests.AssertClose(SmallForests.BruteForce(forest), Sample(forest, 131_072, start).Marginals, 0.025);
    }

    [Fact]
    public void TwoInstancesThatCanOnlyTradeSatellites_MixThroughRegrowth()
    {
        // Anchors 0 and 1 each hold peak 2 or peak 3, and any state between the two pairings is a million times lighter.
        Node[] nodes =
        [
            .. new[] { (0, 2), (0, 3), (1, 2), (1, 3) }.SelectMany(
                (pair, tree) =>
                    new Node[]
                    {
                        new(pair.Item1, -1, (2 * tree) + 2, 2 * tree, 2 * tree, -1, tree == 0 ? 3 : 1),
                        new(pair.Item2, 2 * tree, (2 * tree) + 2, (2 * tree) + 1, (2 * tree) + 1, -1, 1e6, IsSatellite: true),
                    }
            ),
        ];
        var forest = new Forest(0, 4, 8, nodes);
        var posterior = Sample(
            forest,
            16_384,
            new ChainStart([0, 6, 1, 7], new Focus([0, 1], [0, 1, 2, 3], [], [.. nodes.Select(_ => 0.5f)], IsWhole: false))
        );
        Assert.Equal(SmallForests.BruteForce(forest).Probability[0], posterior.Marginals.Probability[0], 0.05);
        Assert.True(posterior.IsConverged);
    }

    [Fact]
    public void Sweep_AllocatesNothing()
    {
        var forest = SmallForests.Random(3);
        var sampler = GibbsSampler.Start(forest, isDispersed: true, new RandomStream(1));
        for (var sweep = 0; sweep < 200; sweep++)
            sampler.Sweep(counts: true);
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var sweep = 0; sweep < 500; sweep++)
            sampler.Sweep(counts: true);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Forest ForestOf(int seed, double maxLogWeight = 4) => SmallForests.Random(seed, maxLogWeight, isLoose: seed % 3 == 0);

    private static ForestPosterior Sample(Forest forest, int sweeps, ChainStart start) =>
        ForestPosterior.Merge(
            forest,
            [.. Enumerable.Range(0, 4).Select(chain => Chain.Run(forest, new ChainSettings(1, chain, 0, 64, sweeps), start))],
            sweeps
        );
}
