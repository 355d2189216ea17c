using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Ionweave.Messages.Networking;

namespace Ionweave.SamplerNode;

/// <summary>What a direct connection to the coordinator's port shows. Akka only retries, and says nothing of why joining fails.</summary>
internal sealed class CoordinatorProbe(Endpoint coordinator, TlsIdentity? tls, EventLog log)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan TimeToHangUp = TimeSpan.FromSeconds(1);

    // The start of a TLS record and of a plain frame alike, so any coordinator waits for the rest.
    private static readonly byte[] FirstByte = [0x16];

    private IPAddress? resolved;
    private bool isUnresolved;

    /// <summary>This machine's address on the way to the coordinator, or null while nothing there keeps a connection open.</summary>
    public async Task<string?> FindAsync(CancellationToken cancellation)
    {
        using var quiet = await ConnectAsync(FirstByte, cancellation);
        var own = (quiet?.LocalEndPoint as IPEndPoint)?.Address.ToString();
        return quiet is not null && await StaysOpenAsync(quiet, Glance, cancellation) ? own : null;
    }

    /// <summary>
    /// Whether a coordinator listens, and why TLS keeps this node out, if it does. A coordinator that refuses hangs up on the
    /// handshake alone. One that is exiting, or a forwarder with nothing behind it, also hangs up on a connection that stays quiet.
    /// </summary>
    public async Task<(bool IsListening, string? Refusal)> DiagnoseAsync(CancellationToken cancellation)
    {
        using var quiet = await ConnectAsync(FirstByte, cancellation);
        if (quiet is null)
            return (false, null);
        var refusal = await ShakeHandsAsync(cancellation);
        return await StaysOpenAsync(quiet, refusal is null ? Glance : TimeToHangUp, cancellation) ? (true, refusal) : (false, null);
    }

    private static async Task<bool> StaysOpenAsync(Socket socket, TimeSpan time, CancellationToken cancellation)
    {
        await Task.Delay(time, cancellation);
        return !socket.Poll(0, SelectMode.SelectRead);
    }

    private async Task<string?> ShakeHandsAsync(CancellationToken cancellation)
    {
        using var socket = await ConnectAsync([], cancellation);
        if (socket is null)
            return null;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        var isTls = false;
        string? distrust = null;
        try
        {
            await using var stream = new SslStream(new NetworkStream(socket));
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = coordinator.Host,
                LocalCertificateSelectionCallback = tls is null ? null : (_, _, _, _, _) => tls.Certificate,
                RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                {
                    isTls = true;
                    distrust = tls?.Distrust(certificate);
                    return tls is not null && distrust is null;
                },
            };
            await stream.AuthenticateAsClientAsync(options, deadline.Token);

            // A server rejects a client's certificate only after the handshake, by hanging up.
            deadline.CancelAfter(TimeToHangUp);
            if (await stream.ReadAsync(new byte[1], deadline.Token) > 0)
                return null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // How far the handshake came tells the reason.
        }

        return (isTls, tls) switch
        {
            (false, null) => null,
            (true, null) => "it uses TLS, and this node has no certificate. Pass --tls-cert, --tls-key and --tls-ca.",
            (false, _) => "it does not answer with TLS. Give it certificates too, or start this node without them.",
            _ when distrust is not null =>
                $"its certificate is not trusted here, because {distrust}. Use certificates from the cluster's one CA.",
            _ => "it rejects this node's certificate. Use a current one, issued by the CA in the coordinator's --tls-ca.",
        };
    }

    private async Task<Socket?> ConnectAsync(byte[] greeting, CancellationToken cancellation)
    {
        if (await Task.Run(Resolve, cancellation).WaitAsync(cancellation) is not { } address)
            return null;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(address, coordinator.Port, deadline.Token);
            await socket.SendAsync(greeting, deadline.Token);
            return socket;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            return null;
        }
    }

    /// <summary>Looks the name up every time, since it may come, go or move. What is amiss is said once.</summary>
    private IPAddress? Resolve()
    {
        try
        {
            var address = Ports.Resolve(coordinator.Host);
            if (!address.Equals(resolved))
                Ports.WarnOfLoopback(coordinator, address, "only a coordinator on this machine can be joined. Run it here", log);
            resolved = address;
            isUnresolved = false;
            return address;
        }
        catch (SocketException error)
        {
            if (!isUnresolved)
                log("warning", "unresolved", $"{coordinator.Host} does not resolve ({error.Message}). Check --join, or wait.");
            isUnresolved = true;
            return null;
        }
    }
}
