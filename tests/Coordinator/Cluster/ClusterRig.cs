using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Coordinator.Cluster;

/// <summary>Processes compete for the cores, and heartbeats are timed, so these tests run apart from all others.</summary>
[CollectionDefinition(nameof(RealProcesses), DisableParallelization = true)]
public sealed class RealProcesses;

/// <summary>One job and the processes that work on it, all of which end with the test.</summary>
internal sealed class ClusterRig : IDisposable
{
    // Long enough that a fault can strike while chains are running.
    private static readonly string[] LongJob = ["--chains", "20", "--sweeps", "2048"];
    private static readonly Lazy<Task<string[]>> LocalTables = new(async () =>
    {
        using var space = new Workspace();
        return (await space.AnnotateExampleAsync(LongJob)).Tables;
    });

    private readonly List<RunningProgram> programs = [];

    public Workspace Space { get; } = new();

    public string Address { get; } = RunningProgram.FreeAddress();

    public Outcome Result => new(0, "", Space.At("out"));

    public string[] Checkpoints => Directory.GetFiles(Space.At("out/.ionweave/tasks"), "*.task");

    public RunningProgram Start(params string[] args)
    {
        programs.Add(new RunningProgram(args));
        return programs[^1];
    }

    public RunningProgram Job(params string[] options) =>
        Start(["annotate", Workspace.Example, "--polarity", "positive", "--out", Result.Folder, .. LongJob, .. options]);

    public RunningProgram Coordinator(params string[] options) => Job(["--listen", Address, .. options]);

    public RunningProgram Sampler(params string[] options) => Start(["node", "--join", Address, "--threads", "1", .. options]);

    /// <summary>Returns when chains have begun to finish, and many still wait.</summary>
    public static async Task MidJobAsync(RunningProgram coordinator)
    {
        await coordinator.UntilMetricAsync("feature_sweeps_total");
        Assert.True(await coordinator.MetricAsync("tasks_queued") >= 4, "The job was nearly over before the fault could strike.");
    }

    public async Task FinishesLikeALocalRunAsync(RunningProgram coordinator)
    {
        await coordinator.ExitsWithAsync(0);
        Assert.Equal(await LocalTables.Value, Result.Tables);
    }

    /// <summary>Writes a new CA and a certificate from it into a folder, and returns the options that name them.</summary>
    public string[] NewCertificates(string folder)
    {
        using RSA caKey = RSA.Create(2048);
        using RSA key = RSA.Create(2048);
        var caRequest = new CertificateRequest($"CN=ca-{folder}", caKey, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        caRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var ca = caRequest.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        using var node = new CertificateRequest("CN=node", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1).Create(
            ca,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            [1]
        );
        Directory.CreateDirectory(Space.At(folder));
        return
        [
            "--tls-cert",
            Space.Write($"{folder}/tls.crt", node.ExportCertificatePem()),
            "--tls-key",
            Space.Write($"{folder}/tls.key", key.ExportPkcs8PrivateKeyPem()),
            "--tls-ca",
            Space.Write($"{folder}/ca.crt", ca.ExportCertificatePem() + "\n"),
        ];
    }

    public void Dispose()
    {
        programs.ForEach(program => program.Dispose());
        Space.Dispose();
    }
}
