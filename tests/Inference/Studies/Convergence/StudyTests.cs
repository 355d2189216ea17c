using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Inference.Models.Joint.Sampling;
using Ionweave.Tests.Inference.Models.MetAssign;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Studies.Convergence;

public class StudyTests
{
    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    [InlineData(2048)]
    public void EachLength_IsDiagnosedAsItsOwnDrawsWouldBe(int sweeps)
    {
        var design = new StudyDesign(1, Chains: 3, sweeps, 0.02, Exported: 2);
        var random = new Random(sweeps);
        double[] flipRates = [0.5, 0, 0.1, 0.3];
        var draws = Array.ConvertAll(flipRates, rate => Enumerable.Range(0, design.Chains).Select(_ => Flips(rate)).ToArray());
        var block = BlockDiagnosis.Of([.. Enumerable.Range(0, design.Chains).Select(Record)], design);

        Assert.Equal([0, 2, 3], block.Varied);
        Assert.Equal(2, block.Varied[block.Worst[0]]);
        Assert.Equal(sweeps, design.SweepsAt(design.LengthCount - 1));
        foreach (var (i, actual) in block.Estimates.Index())
        {
            var count = StudyDesign.DrawsAt(i % design.LengthCount);
            var kept = Array.ConvertAll(draws[block.Varied[i / design.LengthCount]], chain => chain[count..(2 * count)]);
            var expected = new RealDraws(kept);
            Assert.Equal(kept.Average(chain => chain.Average()), actual.Mean, 1e-12);
            Assert.Equal(expected.RHat(), actual.RHat, 1e-9);
            Assert.Equal(expected.BulkEss(), actual.BulkEss, 1e-6);
            Assert.Equal(expected.MeanMcse(), actual.Mcse, 1e-9);
        }

        double[] Flips(double rate)
        {
            var state = 0.0;
            return [.. Enumerable.Range(0, design.Draws).Select(_ => state = random.NextDouble() < rate ? 1 - state : state)];
        }

        ChainDraws Record(int chain)
        {
            var recorder = new DrawRecorder(draws.Length, design.Order(chain));
            for (var quantity = 0; quantity < draws.Length; quantity++)
            {
                foreach (var draw in Enumerable.Range(0, design.Draws).Where(draw => draws[quantity][chain][draw] == 1))
                    recorder.Hold(quantity, draw);
            }

            return recorder.Finish([]);
        }
    }

    [Fact]
    public void JointDraws_AverageToTheEnumeratedMarginals()
    {
        Forest[] forests = [SmallForests.Random(1), SmallForests.Random(2)];
        var design = new StudyDesign(1, Chains: 32, Sweeps: 256, 0.02, Exported: 1);
        var block = BlockDiagnosis.Of(
            [.. Enumerable.Range(0, design.Chains).Select(chain => ForestDraws.Draw(forests, design.Order(chain)))],
            design
        );
        var exact = Enumeration.Solve(forests[1]).Probability;
        var compared = 0;
        foreach (var indicator in forests[1].Nodes.Index().GroupBy(node => node.Item.Indicator))
        {
            if (indicator.Sum(node => exact[node.Index]) is not (> 0.05 and < 0.95 and var expected))
                continue;
            var actual = block.Estimates[
                ((Array.IndexOf(block.Varied, forests[0].IndicatorCount + indicator.Key) + 1) * design.LengthCount) - 1
            ];
            Assert.Equal(expected, actual.Mean, 4 * actual.Mcse);
            compared++;
        }

        Assert.True(compared >= 3);
    }

    [Fact]
    public async Task LittleMemory_ChangesNoResult()
    {
        var design = new StudyDesign(1, Chains: 6, Sweeps: 64, 0.02, Exported: 5);
        var mixture = MixtureTests.SmallMixture();
        var shard = new ChainShard<Mixture>(
            mixture,
            MixtureDraws.CountQuantities(mixture),
            q => new(QuantityKind.Feature, q, "", ""),
            order => new DrawMixture(order)
        );
        var (whole, wholeBlocks) = await StudyAsync(ConvergeJob.MaxDrawBytes);
        var (cut, cutBlocks) = await StudyAsync(4000);
        Assert.Equal(2, wholeBlocks);
        Assert.True(cutBlocks >= 6);
        Assert.Equal(whole.Quantities.SelectMany(Rows), cut.Quantities.SelectMany(Rows));
        Assert.Equal(whole.Traces.SelectMany(Draws), cut.Traces.SelectMany(Draws));

        static IEnumerable<(string, Estimate)> Rows(Studied studied) => studied.ByLength.Select(estimate => (studied.Variable, estimate));

        IEnumerable<double> Draws(Traced traced) => Enumerable.Range(0, design.Draws).Select(draw => traced.Draw(design.Chains - 1, draw));

        async Task<(StudyResult, int)> StudyAsync(long maxBytes)
        {
            using var space = new Workspace();
            var engine = new EngineSettings(2, KeepCheckpoints: true, null, 1, TimeSpan.FromMinutes(1), null);
            await using var frame = new JobFrame(engine, new Terminal(TextWriter.Null, TextWriter.Null, isWatched: false), default);
            frame.Claim("converge", [], space.At("out"), [], overwrite: false);
            var result = await frame.RunAsync(runner => new ConvergeJob(design, runner, maxBytes).RunAsync([shard, shard]));
            return (result, Directory.GetFiles(space.At("out"), "diagnose*.task", SearchOption.AllDirectories).Length);
        }
    }

    [Fact]
    public void EveryTask_CrossesTheWire()
    {
        var design = new StudyDesign(1, Chains: 2, Sweeps: 64, 0.02, Exported: 5);
        (ITask Task, object Input)[] chains =
        [
            (new DrawMixture(design.Order(1)), MixtureTests.SmallMixture()),
            (new DrawForests(design.Order(1)), new[] { SmallForests.Random(1) }),
        ];
        foreach (var (task, input) in chains)
        {
            // A chain's CPU time differs from run to run, so only its draws are compared.
            var local = ((ChainDrawn)task.Run(input, default)).Draws;
            var remote = ((ChainDrawn)Sent(((ITask)Sent(task)).Run(Sent(input), default))).Draws;
            Assert.Equal(local.Bits, remote.Bits);
            Assert.Equal(local.LogWeights, remote.LogWeights);
            PayloadCheck.RoundTrips([], (new DiagnoseDraws(design), new[] { local, remote }));
        }

        static object Sent(object value) => Payload.Decode(Payload.Encode(value).ToArray());
    }
}
