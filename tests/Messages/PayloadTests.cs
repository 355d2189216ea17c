using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Simulation;
using Ionweave.Messages.Serialization;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Inference.Models.Joint.Sampling;
using Ionweave.Tests.Inference.Models.Joint.Trees;
using Ionweave.Tests.Support;
using MessagePack;

namespace Ionweave.Tests.Messages;

public class PayloadTests
{
    [Fact]
    public void EveryTask_GivesTheSameResultAfterARoundTrip()
    {
        var study = ShardingTests.SmallStudy(200);
        var learning = new LearningRounds(study with { ExpectedTimes = new([.. study.Candidates.Select(TimesOf)]) }, ShardLimits.Default);
        var window = new InputSet([learning.Windows[0], learning.Database, learning.Model]);
        var shards = SamplingPlan.Plan(study, ShardingTests.Windows(study, ShardingTests.Tiny), ShardingTests.Tiny);
        Forest[] forests = [SmallForests.Random(1)];
        (ITask Task, object Input)[] orders =
        [
            (new MatchIons(10, ListCandidates: true), new InputSet([MatchPlan.Plan(study, ShardLimits.Default)[0], study.Formulas])),
            (new CountPairs([FormulaKey.Of(Formula.Parse("CH2"))], 0, study.Formulas.Count), study.Formulas),
            (new FindNeighbours([FormulaKey.Of(Formula.Parse("CH2"))], [.. Enumerable.Range(0, study.Formulas.Count)]), study.Formulas),
            (new CollectStatistics(1, 0), window),
            (new BuildTrees(), window),
            .. shards.Select(shard => (new SolveShard(new ChainBudget(1, 2, 16, 16)), shard)),
            (
                new RunChain(
                    new ChainSettings(1, 2, 0, 4, 16),
                    [0],
                    [
                        [-1, -1, -1, -1, -1, -1],
                    ]
                ),
                new InputSet([forests, new[] { SmallForests.Focus(forests[0], 0) }])
            ),
        ];
        PayloadCheck.RoundTrips(AnnotationTasks.Types, orders);

        static ExpectedTime[] TimesOf(Candidate candidate) => Array.ConvertAll(candidate.Compounds, _ => new ExpectedTime(300, 50));
    }

    [Fact]
    public void Formulas_KeepTheirLabelsAndLosses()
    {
        Formula[] formulas = [Formula.Parse("C4[13C]2H300O6"), Formula.Parse("H2O") * -1, Formula.Empty, Formula.Parse("ZnCl2")];

        var sent = (DecoyLists)Payload.Decode(Payload.Encode(new DecoyLists(formulas, null, 3, 0, 1, [])).ToArray());

        Assert.Equal(formulas, sent.Pool);
    }

    [Fact]
    public void BlockOfManySegments_ComesBackWhole()
    {
        var random = new Random(1);
        var result = new MatchResult([.. Enumerable.Range(0, 100_001).Select(_ => random.NextDouble())], []);

        Assert.Equal(result.LikelihoodTotals, ((MatchResult)Payload.Decode(Payload.Encode(result).ToArray())).LikelihoodTotals);
    }

    [Fact]
    public void BenchmarkTasks_GiveTheSameResultsAfterARoundTrip()
    {
        var lists = new DecoyLists(null, [Formula.Parse("C6H12O6")], 3, 60, 130, [Formula.Parse("C2H5NO2")]);
        var draw = new DrawDecoys(300, 1);
        Verdicts[] seeds = [new([new(1, true, 0.9, 0.1), new(2, false, 0.5, 0.3)], 9, [new(0, 1, 0.8)], [new(1, 2, 0.6)], true)];

        var drawn = RoundTrip(RoundTrip(draw).Run(RoundTrip(lists), default));

        Assert.Equal(draw.Run(lists, default).Formulas, drawn.Formulas);
        Assert.InRange(drawn.Unfilled, 1, 299);
        PayloadCheck.RoundTrips([], (new ScoreVerdicts(), seeds));
    }

    [Theory]
    [InlineData("Joint")]
    [InlineData("MetAssign")]
    [InlineData("Network")]
    [InlineData("Mass")]
    public async Task BenchmarkCell_IsJudgedAlikeAsOneTaskAndAsAJob(string model)
    {
        var simulated = Simulator.Run(150, 3, Polarity.Negative, 1, []);
        var present = simulated.Database.Take(40).Select(compound => compound.Formula).ToHashSet();
        var truth = new KnownTruth(present, new Dictionary<int, Formula[]> { [3] = [present.First()] });
        var sample = BenchmarkSample.Of(simulated.Table, null, Polarity.Negative, truth);
        var decoys = FormulaTable.Of(simulated.Database.Select(compound => compound.Formula).Except(present));
        var cell = new JudgeCell(
            decoys.Count / 2,
            0,
            new AnnotationSettings
            {
                Model = Enum.Parse<ModelKind>(model),
                Sweeps = 32,
                FillsTables = false,
            }
        );

        var asTask = RoundTrip(
            new Cores(3).Run(() => RoundTrip(cell).Run(new InputSet([RoundTrip(sample), RoundTrip(decoys)]), default)).Result
        );
        var asJob = await (cell with { Settings = cell.Settings with { FillsTables = true } }).RunAsync(
            sample,
            decoys,
            new ThreadPoolRunner(default)
        );

        Assert.Contains(asTask.Compounds, compound => compound.Probability > 0);
        Assert.Equal(decoys.Count / 2, asTask.Decoys);
        Assert.Equal(asJob.Compounds, asTask.Compounds);
        Assert.Equal([.. asJob.Right, .. asJob.Wrong], [.. asTask.Right, .. asTask.Wrong]);
    }

    [Fact]
    public void ReadingOfRuns_TakesTheUsersSettingsAlong()
    {
        var features = new FeatureSettings
        {
            RtUnit = TimeUnit.Minutes,
            MzColumn = "масса",
            Layout = FeatureLayouts.All[^1],
        };
        var text = new TextSettings(Encodings.Named("cp1251"), ';', ',');
        TaskFile[] files =
        [
            TaskFile.Of("run.csv", text.Encoding!.GetBytes("id;масса;rt;intensity\nпик;100,5;2,5;7\nb;200,5;3;9\n")),
            TaskFile.Of("sheet.csv", "file,type\nrun.csv,blank\n"u8.ToArray()),
        ];

        var task = RoundTrip(new ReadRuns(features, text, Polarity.Negative, Polarity.Negative));
        var runs = RoundTrip(task.Run(files[..1], default));

        Assert.Same(features.Layout, task.Features.Layout);
        Assert.Equal([100.5, 200.5], runs[0]!.Run.Mz);
        Assert.Equal([150, 180], runs[0]!.Run.RtSeconds);
        Assert.Equal("пик\0b", runs[0]!.Run.IdText());
        Assert.Equal([null], RoundTrip(new ReadRuns(new(), new(), null, Polarity.Negative).Run(files[1..], default)));
    }

    [Fact]
    public void Payload_IsPlainMessagePack() =>
        Assert.Equal("[\"match\",[2.5,true]]", MessagePackSerializer.ConvertToJson(Payload.Encode(new MatchIons(2.5, true)).ToArray()));

    [Theory]
    [InlineData("[\"System.IO.FileInfo\",[\"x\"]]")]
    [InlineData("[\"match\",[2.5]]")]
    [InlineData("[\"match\",[\"text\",true]]")]
    [InlineData("[\"match\",null]")]
    public void UnlistedOrMisshapenPayload_IsRefused(string json) =>
        Assert.Throws<MessagePackSerializationException>(() => Payload.Decode(MessagePackSerializer.ConvertFromJson(json)));

    [Fact]
    public void ArrayLongerThanItsBytes_IsRefusedBeforeItIsAllocated() =>
        Assert.Throws<EndOfStreamException>(() => Payload.Decode((byte[])[0x92, 0xA7, .. "forests"u8, 0xDD, 0x7F, 0xFF, 0xFF, 0x00]));

    private static T RoundTrip<T>(T value)
        where T : class => (T)Payload.Decode(Payload.Encode(value).ToArray());
}
