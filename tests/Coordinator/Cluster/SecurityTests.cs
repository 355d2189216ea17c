using Ionweave.Tests.Support;

namespace Ionweave.Tests.Coordinator.Cluster;

[Collection(nameof(RealProcesses))]
public sealed class SecurityTests : IDisposable
{
    private readonly ClusterRig rig = new();

    public void Dispose() => rig.Dispose();

    [LinuxFact]
    public async Task NodeWithoutTheClustersCertificate_CannotJoin_AndIsToldWhy()
    {
        var ours = rig.NewCertificates("ours");
        var theirs = rig.NewCertificates("theirs");
        var bothAuthorities = rig.Space.Write("both.crt", File.ReadAllText(ours[^1]) + File.ReadAllText(theirs[^1]));
        var coordinator = rig.Coordinator(ours);
        using var plain = new ClusterRig();
        plain.Coordinator();
        (RunningProgram Node, string Reason)[] strangers =
        [
            (rig.Sampler(), "this node has no certificate"),
            (rig.Sampler(theirs), "issued by another CA"),
            (rig.Sampler([.. theirs[..^1], bothAuthorities]), "it rejects this node's certificate"),
            (plain.Sampler(ours), "does not answer with TLS"),
        ];
        foreach (var (node, reason) in strangers)
        {
            await node.ExitsWithAsync(2);
            Assert.Contains(reason, node.Log);
        }

        Assert.DoesNotContain("joined", coordinator.Log);
        rig.Sampler(ours);
        await rig.FinishesLikeALocalRunAsync(coordinator);
    }

    // The addresses are only ever refused: nothing is bound or contacted.
    [Theory]
    [InlineData("--listen 0.0.0.0:7400", "--listen 0.0.0.0:7400 is not a loopback address")]
    [InlineData(
        "--listen 127.0.0.1:7400 --advertise coordinator.invalid:7400",
        "--advertise coordinator.invalid:7400 is not a loopback address"
    )]
    [InlineData("--metrics 0.0.0.0:9400", "--metrics 0.0.0.0:9400 is not a loopback address")]
    [InlineData("--listen 0.0.0.0:7400 --tls-cert missing.crt", "needs all of")]
    [InlineData("--metrics 0.0.0.0:9400 --tls-cert missing.crt", "--tls-cert is for a job on a cluster")]
    [InlineData("--listen 7400", "must read HOST:PORT")]
    [InlineData("--min-nodes 2", "Add --listen")]
    public async Task UnsafeOrSenselessAddress_IsRefused(string options, string message)
    {
        var result = await rig.Space.TryAsync(["annotate", Workspace.Example, "--polarity", "positive", .. options.Split(' ')]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Messages);
    }
}
