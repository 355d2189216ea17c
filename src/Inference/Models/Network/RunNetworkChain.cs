using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Network;

internal sealed record RunNetworkChain(double Delta, ChainSettings Settings, NetworkStart Start)
    : ITask<NetworkModel, NetworkChainCompleted>
{
    public NetworkChainCompleted Run(NetworkModel input, CancellationToken cancellation) =>
        new(
            NetworkChain.Run(input, Delta, Settings, Start, cancellation),
            (long)input.PeakCount * (Settings.WarmupSweeps + Settings.Sweeps)
        );
}

internal sealed record NetworkChainCompleted(NetworkTrace Trace, long PeakSweeps) : ISampled;
