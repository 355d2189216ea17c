using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Sharding;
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
        var learning = new LearningRounds(
            study with
            {
                ExpectedTimes = new(Array.ConvertAll(study.Candidates, TimesOf)),
            },
            ShardLimits.Default
        );
        var window = new InputSet([learning.Windows[0], learning.Database, learning.Model]);
        Forest[] forests = [SmallForests.Random(1)];
        (ITask Task, object Input)[] orders =
        [
            (new MatchIons(10, ListCandidates: true), MatchPlan.Plan(study, ShardLimits.Default)[0]),
            (new CollectStatistics(1, 0), window),
            (new BuildTrees(), window),
            (new EnumerateForests(), forests),
            (
                new RunChain(
                    new ChainSettings(1, 2, 0, 4, 16),
                    [new ChainStart([-1, -1, -1, -1, -1, -1], SmallForests.Focus(forests[0], 0))]
                ),
                forests
            ),
        ];
        PayloadCheck.RoundTrips(AnnotationTasks.Types, orders);

        static ExpectedTime[] TimesOf(Candidate candidate) => Array.ConvertAll(candidate.Compounds, _ => new ExpectedTime(300, 50));
    }

    [Fact]
    public void Payload_IsPlainMessagePack() =>
        Assert.Equal("[\"match\",[2.5,true]]", MessagePackSerializer.ConvertToJson(Payload.Encode(new MatchIons(2.5, true))));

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
}
