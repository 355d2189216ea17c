using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Network;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Models.Network;

public class NetworkSamplerTests
{
    // Glucose with its 13C peak, its water loss or a lactone, and gluconate: with rivals, adduct partners and neighbours within one peak.
    private static readonly Sample Tiny = new(
        [
            (Sample.Mz("C6H12O6") + 0.003, 1000),
            (Sample.Mz("C6H12O6") + 1.004, 66),
            (Sample.Mz("C6H10O5") + 0.002, 300),
            (Sample.Mz("C6H12O7") + 0.002, 500),
        ],
        Sample.Formulas("C6H12O6 C7H8N4O2 C6H10O5 C6H12O7 C7H8N4O3 C7H6N4O C6H7N5O2"),
        40,
        Sample.Published,
        adducts: ["[M-H]-", "[M-H-H2O]-"]
    );

    [Theory]
    [InlineData(1)]
    [InlineData(0.5)]
    public void Sampler_MatchesTheStationaryDistributionOfTheExactSweep(double delta)
    {
        var exact = Stationary(delta);

        var posterior = Tiny.Run(1 << 18, delta: delta);

        Assert.Contains(Tiny.Model.Links, link => link.Connections < 0);
        Assert.Contains(Tiny.Readings, reading => !reading.IsMain);
        var expected = Tiny.Readings.Select((_, r) => exact.Where(state => state.Held.Contains(r)).Sum(state => state.Share)).ToArray();
        Assert.All(expected.Zip(posterior.Probabilities), pair => Assert.Equal(pair.First, pair.Second, 0.004));
        Assert.Contains(expected.Zip(Tiny.Model.IndependentProbabilities()), pair => Math.Abs(pair.First - pair.Second) > 0.1);
    }

    [Fact]
    public void ConnectionProbabilities_MatchTheExactOnes()
    {
        var exact = Stationary(1);
        var beliefs = Belief.Of(4, Tiny.Readings, new NetworkPlan(Tiny.Model, int.MaxValue), [Tiny.Run(2048, chains: 32)]);

        var (found, covered) = PeakConnection.Among(beliefs, Tiny.Model.Connections, 100);

        Assert.Equal(4, covered);
        Assert.True(found.Count >= 3);
        foreach (var connection in found)
        {
            var joined = exact.Where(state => AreConnected(At(state.Held, connection.FirstPeak), At(state.Held, connection.SecondPeak)));
            Assert.Equal(joined.Sum(state => state.Share), connection.Probability, 0.02);
        }

        Assert.Equal(2, PeakConnection.Among(beliefs, Tiny.Model.Connections, limit: 1).PeaksCovered);

        static Reading At(int[] held, int peak) => held.Select(r => Tiny.Readings[r]).Single(reading => reading.Match.Peak == peak);

        static bool AreConnected(Reading a, Reading b) => a.IsMain && b.IsMain && AreNeighbours(a, b);
    }

    [Fact]
    public void Exchange_GivesEachShardWhatTheOthersHold()
    {
        var plan = new NetworkPlan(Tiny.Model, maxChoices: 5);
        var held = Tiny.Model.ChoiceStarts[..^1];

        var outside = plan.Exchange([.. Tiny.Readings.Select((_, r) => held.Contains(r) ? 1.0 : 0)]);

        Assert.True(plan.Shards.Length > 1);
        for (var s = 0; s < plan.Shards.Length; s++)
        {
            var (first, count) = plan.ChoicesOf(s).GetOffsetAndLength(Tiny.Readings.Length);
            var others = held.Where(r => r < first || r >= first + count).ToArray();
            Assert.Equal(Enumerable.Range(first, count).Select(r => CountSupport(r, others)), outside[s]);
        }
    }

    [Fact]
    public void Tasks_CrossTheWire()
    {
        var start = new NetworkStart(0, Tiny.Model.ExpectedSupport(Tiny.Model.IndependentProbabilities()), Tiny.Model.ChoiceStarts[..^1]);
        PayloadCheck.RoundTrips(
            NetworkTasks.Types.Where(entry => entry.Value != typeof(DrawNetworkChain)).ToDictionary(),
            (new RunNetworkChain(1, new ChainSettings(1, 0, 0, 4, 16), start), Tiny.Model),
            (new EnumerateFormulas(ElementBounds.Usual), new MassWindow[] { new(180.06, 180.07) })
        );

        // Its result holds a time, which differs from run to run.
        var task = new DrawNetworkChain(1, new ChainOrder(1, 0, 128), start);
        var sent = (DrawNetworkChain)Payload.Decode(Payload.Encode(task).ToArray());
        Assert.Equal(task.Run(Tiny.Model, default).Draws.Bits, sent.Run(Tiny.Model, default).Draws.Bits);
    }

    [Fact]
    public void ChainOfAStudy_DrawsTheSameDistribution()
    {
        var draws = NetworkChain.Draw(Tiny.Model, 1, new ChainOrder(1, 0, 1 << 14), new NetworkStart(0, null, null), default);

        var expected = Tiny.Run(1 << 14).Probabilities;
        foreach (var (choice, words) in draws.Held.Zip(draws.Bits.Chunk(ChainOrder.MaxDraws / 64)))
            Assert.Equal(expected[choice], words.Sum(BitOperations.PopCount) / (double)ChainOrder.MaxDraws, 0.08);
        Assert.True(draws.Held.Length > Tiny.Model.PeakCount);
    }

    private static bool AreNeighbours(Reading a, Reading b)
    {
        var change = Tiny.FormulaOf(a.Match) - Tiny.FormulaOf(b.Match);
        return Transformation.Common.Any(rule => rule.Change.Equals(change) || rule.Change.Equals(change * -1));
    }

    /// <summary>Beta and omega from their definitions, with none of the model's tables.</summary>
    private static SupportCounts CountSupport(int choice, int[] held)
    {
        var own = Tiny.Readings[choice];
        var beta = 0;
        var omega = 0;
        foreach (var other in held.Select(r => Tiny.Readings[r]).Where(other => other.Match.Peak != own.Match.Peak))
        {
            beta += other.IsMain && AreNeighbours(own, other) ? 1 : 0;
            if (other.Match.Formula != own.Match.Formula)
                continue;
            var isAdduct = own.IsMain && other.IsMain && own.Match.Ion != other.Match.Ion;
            var isIsotopologue = own.IsMain != other.IsMain && own.Match.Ion == other.Match.Ion;
            var (main, minor) = own.IsMain ? (own, other) : (other, own);
            var ratio = (double)Tiny.Study.Peaks.Intensities[minor.Match.Peak] / Tiny.Study.Peaks.Intensities[main.Match.Peak];
            beta += isAdduct || isIsotopologue ? 1 : 0;
            omega += isAdduct || (isIsotopologue && Math.Abs((ratio / minor.Abundance) - 1) <= 0.1) ? 1 : 0;
        }

        return new SupportCounts(beta, omega);
    }

    /// <summary>
    /// The conditionals need not have a joint distribution, so a sweep's transition matrix is applied until nothing moves.
    /// </summary>
    private static (int[] Held, double Share)[] Stationary(double delta)
    {
        var choices = Enumerable
            .Range(0, Tiny.Readings.Length)
            .GroupBy(r => Tiny.Readings[r].Match.Peak)
            .Select(g => g.ToArray())
            .ToArray();
        var states = choices.Aggregate(new[] { Array.Empty<int>() }, (all, next) =>
            [.. all.SelectMany(s => next.Select(r => (int[])[.. s, r]))]
        );
        var moves = choices.Select((_, peak) => states.Select(state => Moves(state, peak)).ToArray()).ToArray();
        var shares = states.Select(_ => 1.0 / states.Length).ToArray();
        for (var sweep = 0; sweep < 300; sweep++)
            shares = Sweep(shares, [.. Enumerable.Range(0, choices.Length)]);
        return [.. states.Zip(shares)];

        (int To, double Probability)[] Moves(int[] state, int peak)
        {
            var weights = choices[peak]
                .Select(r =>
                    CountSupport(r, state) is var (beta, omega) ? Tiny.Readings[r].Match.Likelihood * (beta + delta) * (omega + delta) : 0
                )
                .ToArray();
            var targets = choices[peak]
                .Select(r => Array.FindIndex(states, s => s.SequenceEqual([.. state[..peak], r, .. state[(peak + 1)..]])));
            return [.. targets.Zip(weights.Select(weight => weight / weights.Sum()))];
        }

        // The mean over every order of the peaks that are left.
        double[] Sweep(double[] before, int[] left)
        {
            var after = new double[states.Length];
            foreach (var peak in left)
            {
                var stepped = new double[states.Length];
                for (var from = 0; from < states.Length; from++)
                {
                    foreach (var (to, probability) in moves[peak][from])
                        stepped[to] += before[from] * probability;
                }

                after = [.. after.Zip(Sweep(stepped, [.. left.Except([peak])]), (sum, share) => sum + (share / left.Length))];
            }

            return left.Length == 0 ? before : after;
        }
    }
}
