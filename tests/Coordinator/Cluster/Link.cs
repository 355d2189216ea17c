using System.Net;
using System.Net.Sockets;

namespace Ionweave.Tests.Coordinator.Cluster;

/// <summary>A loopback relay in front of a node. While it is cut, bytes are held up without any error, as on a real network.</summary>
internal sealed class Link : IDisposable
{
    private readonly TcpListener listener;
    private readonly CancellationTokenSource closed = new();

    public Link(string address, string target)
    {
        listener = new TcpListener(IPEndPoint.Parse(address));
        listener.Start();
        _ = AcceptAsync(IPEndPoint.Parse(target));
    }

    public bool IsCut { get; set; }

    public void Dispose()
    {
        closed.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync(IPEndPoint target)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync(closed.Token), target);
    }

    private async Task RelayAsync(TcpClient near, IPEndPoint target)
    {
        using var caller = near;
        using var far = new TcpClient { NoDelay = true };
        await far.ConnectAsync(target, closed.Token);
        await Task.WhenAny(PumpAsync(near.GetStream(), far.GetStream()), PumpAsync(far.GetStream(), near.GetStream()));
    }

    private async Task PumpAsync(NetworkStream from, NetworkStream to)
    {
        var buffer = new byte[1 << 16];
        int count;
        while ((count = await from.ReadAsync(buffer, closed.Token)) > 0)
        {
            while (IsCut)
                await Task.Delay(20, closed.Token);
            await to.WriteAsync(buffer.AsMemory(0, count), closed.Token);
        }
    }
}
