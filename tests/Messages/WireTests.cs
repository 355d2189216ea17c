using System.Runtime.Serialization;
using Akka.Actor;
using Akka.TestKit.Xunit2;
using Ionweave.Coordinator;
using Ionweave.Coordinator.Cluster;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Tasks;
using Ionweave.Messages.Wire;
using Ionweave.SamplerNode;
using Ionweave.Tests.Coordinator.Cluster;
using Ionweave.Tests.Inference.Models.Joint.Sampling;

namespace Ionweave.Tests.Messages;

/// <summary>The protocol, on a real cluster system of one node.</summary>
public class WireTests : TestKit
{
    private static readonly WorkerId Worker = new("akka.tcp://ionweave@127.0.0.1:1", 7, 0);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Endpoint address;
    private readonly Depot depot;

    public WireTests()
        : this(Endpoint.Parse(RunningProgram.FreeAddress()), new Depot()) { }

    private WireTests(Endpoint address, Depot depot)
        : base(NewSystem(address, depot))
    {
        this.address = address;
        this.depot = depot;
    }

    [Fact]
    public void EveryMessage_SurvivesTheRealSerializer()
    {
        var blob = new BlobRef("hash", 3, [1, 2, 3]);
        IWireMessage[] messages =
        [
            new NodeHello(1, "1.2.3", "address", -5, 8),
            new NodeWelcome(),
            new NodeRefused("why"),
            new NodeUnknown(),
            new JobOver(),
            new Assign(Worker, 1L << 40, "ticket", [blob with { Inline = null }, blob], blob, true),
            new Finished(2, null, "cause"),
        ];
        Assert.Equal(
            typeof(IWireMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage))).ToHashSet(),
            messages.Select(message => message.GetType()).ToHashSet()
        );
        Assert.All(messages, message =>
        {
            var serializer = Sys.Serialization.FindSerializerFor(message);
            var copy = Sys.Serialization.Deserialize(
                serializer.ToBinary(message),
                serializer.Identifier,
                Akka.Serialization.Serialization.ManifestFor(serializer, message)
            );
            Assert.IsType(message.GetType(), copy);
            Assert.Equivalent(message, copy, strict: true);
        });
    }

    [Fact]
    public void NothingElse_IsSentOrReceived()
    {
        Assert.Throws<SerializationException>(() => Sys.Serialization.FindSerializerFor(new Uri("urn:unlisted")));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize("{}"u8.ToArray(), 1, ""));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([0x90], 7411, "FileInfo"));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([0x95, 0x01], 7411, nameof(NodeHello)));
    }

    [Fact]
    public void NodeOfAnotherProtocol_IsRefusedWithTheReason()
    {
        var registry = Sys.ActorOf(
            Props.Create<NodeRegistry>(TestActor, TestActor, depot, new JobMonitor(), (EventLog)((_, _, _, _) => { }))
        );
        registry.Tell(new NodeHello(NodeHello.CurrentProtocol + 1, NodeHello.CurrentVersion, Worker.Address, 1, 1), TestActor);
        Assert.Contains("Install the same release", ExpectMsg<NodeRefused>(Patience).Reason);
    }

    [Fact]
    public void LargeTask_TravelsInChunks_DespiteLostMessages_AndItsInputIsSentOnce()
    {
        var monitor = new JobMonitor();
        var status = new NodeStatus();
        var worker = Sys.ActorOf(WorkerActor.For(new Cores(1), new InputCache(1 << 26), status, null, address, null));
        var slot = Sys.ActorOf(Props.Create<RemoteSlot>(TestActor, Sys.ActorOf(Props.Create<Forgetful>(worker)), Worker, depot, monitor));
        ExpectMsg<SlotOpened>(Patience);
        var forests = Enumerable.Repeat(SmallForests.Random(2), 2000).ToArray();
        var length = new Blob(forests).Ref.Length;
        Assert.True(length > 2 * ChunkRequest.MaxBytes);
        var chain = new RunChain(new ChainSettings(1, 0, 0, 0, 16), [.. Enumerable.Range(0, forests.Length)], null);
        var input = new InputSet([forests, Array.Empty<Focus>()]);
        for (var round = 0; round < 2; round++)
        {
            slot.Tell(new RunTask(new WorkOrder(new TaskId("test", round, 0), 1, input, chain)));
            Assert.Equal(
                Chain.Run(forests[0], chain.Settings, null).Marginals.Probability,
                ((ChainCompleted)ExpectMsg<TaskCompleted>(Patience).Result).Traces[^1].Marginals.Probability
            );
        }

        Assert.InRange(monitor.Stages[0].SentBytes, length, length + ChunkRequest.MaxBytes);
        Assert.True(monitor.Stages[0].ReceivedBytes > 2 * ChunkRequest.MaxBytes);
        Assert.Equal(2, status.Completed);
    }

    [Fact]
    public async Task Cache_StaysWithinItsLimit_AndKeepsWhatWasUsedLast()
    {
        var cache = new InputCache(maxBytes: 250);
        var fetched = new List<string>();
        foreach (var hash in new[] { "a", "b", "a", "c", "a", "b" })
        {
            Assert.Equal(
                hash,
                await cache.GetAsync(
                    new BlobRef(hash, 100, null),
                    () =>
                    {
                        fetched.Add(hash);
                        return Task.FromResult<object>(hash);
                    },
                    default
                )
            );
            Assert.True(cache.Bytes <= 250);
        }

        Assert.Equal(["a", "b", "c", "b"], fetched);
    }

    private static ActorSystem NewSystem(Endpoint address, Depot depot)
    {
        return ClusterSystem.Create(
            new NetworkSettings(address, address, null, 3, false),
            ClusterSystem.CoordinatorRole,
            address,
            (_, _, _, _) => { },
            depot.ServeAsync
        );
    }

    /// <summary>Loses the first message of each kind.</summary>
    private sealed class Forgetful : ReceiveActor
    {
        public Forgetful(IActorRef target)
        {
            var seen = new HashSet<Type>();
            ReceiveAny(message =>
            {
                if (!seen.Add(message.GetType()))
                    target.Forward(message);
            });
        }
    }
}
