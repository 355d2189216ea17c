using System.ComponentModel;
using System.Diagnostics;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Coordinator.Cluster;

/// <summary>Runs the cases of <c>bench/fault_cases.py</c>, whose hosts are network namespaces.</summary>
[Collection(nameof(RealProcesses))]
public sealed class NetworkFaultTests
{
    [NamespaceFact]
    public async Task InNetworkNamespaces_CutLinks_APausedCoordinator_AndALateOne_LeaveTheLocalTables()
    {
        var start = new ProcessStartInfo("python3", ["-B", Path.Combine(SharedData.Repository, "bench", "fault_cases.py")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["IONWEAVE"] = Path.Combine(AppContext.BaseDirectory, "ionweave") },
        };
        using var cases = Process.Start(start);
        var output = string.Concat(await Task.WhenAll(cases.StandardOutput.ReadToEndAsync(), cases.StandardError.ReadToEndAsync()));
        Assert.True(output == "cut_links: passed\npaused_coordinator: passed\nlate_coordinator: passed\n", output);
    }

    private sealed class NamespaceFactAttribute : FactAttribute
    {
        public NamespaceFactAttribute() => Skip = CanMakeHosts() ? null : "This needs root, network namespaces, iproute2 and /dev/net/tun.";

        private static bool CanMakeHosts()
        {
            try
            {
                string[] arguments = ["--net", "--mount", "--pid", "--fork", "--mount-proc", "ip", "tuntap", "add", "mode", "tun"];
                using var trial = Process.Start(new ProcessStartInfo("unshare", arguments) { RedirectStandardError = true });
                trial.WaitForExit();
                return trial.ExitCode == 0;
            }
            catch (Win32Exception)
            {
                return false;
            }
        }
    }
}
