using System.Buffers.Binary;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace Ionweave.Messages.Networking;

/// <summary>
/// A TCP connection between two nodes, under mutual TLS if they have certificates. It carries frames, each after its length in four
/// little-endian bytes. That is the framing of Akka's own transport, so nodes of any two releases can tell each other that they differ.
/// </summary>
internal sealed class Connection : IDisposable
{
    public const int MaxFrameBytes = 1 << 20;

    private readonly byte[] header = new byte[sizeof(int)];

    private Connection(Socket socket, TlsIdentity? tls)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        var peer = (IPEndPoint)socket.RemoteEndPoint!;
        Peer = new Endpoint(peer.Address.ToString(), peer.Port);
        var plain = new NetworkStream(socket, ownsSocket: true);
        Stream = tls is null ? plain : new SslStream(plain, false, (_, certificate, _, _) => tls.Distrust(certificate) is null);
    }

    public Stream Stream { get; }

    public Endpoint Peer { get; }

    /// <summary>Whether this is how a connection ends or fails, rather than a fault of ours.</summary>
    public static bool IsBreak(Exception error) =>
        error is IOException or SocketException or AuthenticationException or ObjectDisposedException or OperationCanceledException;

    public static async Task<Connection> OpenAsync(Endpoint peer, TlsIdentity? tls, CancellationToken cancellation)
    {
        var address = await Task.Run(() => Ports.Resolve(peer.Host), cancellation).WaitAsync(cancellation);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(address, peer.Port, cancellation);
            var connection = new Connection(socket, tls);
            if (connection.Stream is SslStream secure)
            {
                var options = new SslClientAuthenticationOptions
                {
                    TargetHost = peer.Host,
                    ClientCertificateContext = tls!.Context,
                    CertificateChainPolicy = tls.Policy(),
                };
                await secure.AuthenticateAsClientAsync(options, cancellation);
            }

            return connection;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>The caller disposes of the socket if this fails.</summary>
    public static async Task<Connection> AcceptAsync(Socket socket, TlsIdentity? tls, CancellationToken cancellation)
    {
        var connection = new Connection(socket, tls);
        if (connection.Stream is SslStream secure)
        {
            var options = new SslServerAuthenticationOptions
            {
                ServerCertificateContext = tls!.Context,
                ClientCertificateRequired = true,
                CertificateChainPolicy = tls.Policy(),
                AllowTlsResume = false,
            };
            await secure.AuthenticateAsServerAsync(options, cancellation);
        }

        return connection;
    }

    public async Task<byte[]> ReadFrameAsync(CancellationToken cancellation)
    {
        await Stream.ReadExactlyAsync(header, cancellation);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(header);
        var frame = length <= MaxFrameBytes ? new byte[length] : throw new IOException("The peer speaks another protocol.");
        await Stream.ReadExactlyAsync(frame, cancellation);
        return frame;
    }

    public async Task WriteFrameAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation)
    {
        var bytes = new byte[sizeof(int) + frame.Length];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, frame.Length);
        frame.CopyTo(bytes.AsMemory(sizeof(int)));
        await Stream.WriteAsync(bytes, cancellation);
    }

    public void Dispose() => Stream.Dispose();
}
