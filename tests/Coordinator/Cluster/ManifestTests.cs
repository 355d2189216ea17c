using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ionweave.Tests.Support;
using k8s;
using k8s.Models;

namespace Ionweave.Tests.Coordinator.Cluster;

[Collection(nameof(RealProcesses))]
public sealed partial class ManifestTests
{
    private static readonly string Folder = Path.Combine(SharedData.Repository, "k8s", "base");
    private static readonly List<object> Objects =
    [
        .. Directory
            .GetFiles(Folder)
            .Where(file => !file.EndsWith("kustomization.yaml", StringComparison.Ordinal))
            .SelectMany(file => KubernetesYaml.LoadAllFromString(File.ReadAllText(file), null, strict: true)),
    ];

    private static V1PodTemplateSpec[] Pods => [One<V1Job>().Spec.Template, Deployment("ionweave-sampler").Spec.Template];

    [Fact]
    public void Manifests_ReadStrictly_AndReferToEachOther()
    {
        Assert.All(Directory.GetFiles(Folder).Select(Path.GetFileName).Except(["kustomization.yaml"]), name =>
            Assert.Contains($"- {name}", File.ReadAllText(Path.Combine(Folder, "kustomization.yaml")))
        );
        var service = One<V1Service>();
        Assert.Equal(Pods[0].Metadata.Labels, service.Spec.Selector);
        Assert.Contains($"--join={service.Metadata.Name}:{service.Spec.Ports[0].Port}", Pods[1].Spec.Containers[0].Args);
        Assert.Contains($"--advertise={service.Metadata.Name}:{service.Spec.Ports[0].Port}", Pods[0].Spec.Containers[0].Args);
        Assert.Contains(Pods[0].Spec.Volumes, volume =>
            volume.PersistentVolumeClaim?.ClaimName == One<V1PersistentVolumeClaim>().Metadata.Name
        );
        foreach (var pod in Pods.Select(template => template.Spec))
        {
            Assert.True(pod.SecurityContext.RunAsNonRoot);
            Assert.Contains(pod.Volumes, volume => volume.Secret?.SecretName == One<V1Secret>().Metadata.Name);
            Assert.All(pod.Containers[0].Ports, port =>
            {
                Assert.Matches(
                    $"--{(port.Name == "cluster" ? "listen" : "metrics")}=\\S+:{port.ContainerPort}\\b",
                    string.Join(' ', pod.Containers[0].Args)
                );
                Assert.Contains(One<V1NetworkPolicy>().Spec.Ingress.SelectMany(rule => rule.Ports), allowed =>
                    allowed.Port.Value == $"{port.ContainerPort}"
                );
            });
        }
    }

    [Fact]
    public void Job_WaitsForItsFiles_AndTheManualsStepsNameWhatExists()
    {
        Assert.True(One<V1Job>().Spec.Suspend);
        var files = Deployment("ionweave-files").Spec.Template.Spec;
        Assert.Equal(One<V1PersistentVolumeClaim>().Metadata.Name, files.Volumes.Single().PersistentVolumeClaim.ClaimName);
        Assert.Contains(Pods[0].Spec.Containers[0].VolumeMounts, mount => mount.MountPath == files.Containers[0].VolumeMounts[0].MountPath);

        var named = NamedObject().Matches(File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "cluster.md")));
        var defined = Objects
            .Cast<IKubernetesObject<V1ObjectMeta>>()
            .Select(item => $"{item.Kind.ToLowerInvariant()}/{item.Metadata.Name}");
        Assert.NotEmpty(named);
        Assert.Subset(defined.ToHashSet(), named.Select(match => match.Value).ToHashSet());
    }

    [Fact]
    public void Containers_HaveLimits_ThatNoArgumentOverrides() => Assert.All(Pods.Select(pod => pod.Spec.Containers[0]), container =>
        {
            Assert.Equal(["cpu", "memory"], container.Resources.Limits.Keys.Order());
            Assert.DoesNotMatch("--threads|--cache-mb|--max-memory", string.Join(' ', container.Args));
        });

    [Fact]
    public void Image_CarriesTheLicences()
    {
        var copy = File.ReadLines(Path.Combine(SharedData.Repository, "Dockerfile"))
            .Single(line => line.EndsWith(" /licenses/", StringComparison.Ordinal));
        var sources = copy.Split(' ')[1..^1];
        var sent = File.ReadAllLines(Path.Combine(SharedData.Repository, ".dockerignore"));
        Assert.Equal(["LICENSE", "THIRD-PARTY-NOTICES.md", "licences.txt"], sources.Select(Path.GetFileName));
        Assert.All(sources, source =>
        {
            Assert.True(File.Exists(Path.Combine(SharedData.Repository, source)));
            Assert.Contains($"!{source.Split('/')[0]}", sent);
        });
    }

    [LinuxFact]
    public async Task ManifestsCommandLines_RunAJobOverTls_AndAnswerTheirProbes()
    {
        using var rig = new ClusterRig();
        rig.NewCertificates("tls");
        File.Copy(Workspace.Example, Path.Combine(Directory.CreateDirectory(rig.Space.At("data")).FullName, "features.csv"));
        var addressOfPort = new Dictionary<string, string>();
        var programs = new List<RunningProgram>();
        foreach (var container in Pods.Select(pod => pod.Spec.Containers[0]))
        {
            programs.Add(rig.Start([.. container.Args.Select(OnThisMachine)]));
            await programs[^1].UntilLoggedAsync("\"event\":\"waiting\"");
            foreach (var probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe })
                Assert.NotEmpty(await programs[^1].GetAsync(probe.HttpGet.Path));
        }

        await programs[0].ExitsWithAsync(0);
        Assert.Equal((await rig.Space.AnnotateExampleAsync()).Tables, new Outcome(0, "", rig.Space.At("data/results")).Tables);
        Assert.Contains(
            "node_joined",
            programs[0]
                .Log.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => (string)JsonNode.Parse(line)["event"])
                .ToList()
        );

        string OnThisMachine(string argument) =>
            Address()
                .Replace(argument.Replace("/data/", rig.Space.At("data/")).Replace("/tls/", rig.Space.At("tls/")), address =>
                    addressOfPort.GetValueOrDefault(address.Groups[1].Value)
                    ?? (addressOfPort[address.Groups[1].Value] = RunningProgram.FreeAddress())
                );
    }

    private static T One<T>() => Objects.OfType<T>().Single();

    private static V1Deployment Deployment(string name) => Objects.OfType<V1Deployment>().Single(item => item.Metadata.Name == name);

    [GeneratedRegex("(job|deployment)/[a-z-]+")]
    private static partial Regex NamedObject();

    [GeneratedRegex(@"(?<==)[^=]+:(\d+)$")]
    private static partial Regex Address();
}
