using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace Ionweave.Messages.Networking;

/// <param name="serveData">Takes over a data connection until it ends; null on a node that takes none.</param>
internal sealed class PortSetup(TcpListener listener, NetworkSettings network, Func<Connection, CancellationToken, Task>? serveData) : Setup
{
    public TcpListener Listener => listener;

    public NetworkSettings Network => network;

    public Func<Connection, CancellationToken, Task>? ServeData => serveData;
}

/// <summary>
/// Akka's transport, on a port that it shares with data connections. Akka copies a message about seven times at each end, which gigabytes
/// of inputs should be spared, and a second port would need opening in every firewall. A connection whose first frame is empty carries
/// data.
/// </summary>
internal sealed class PortTransport : Transport, IDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan GreetingTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan AfterAcceptFailed = TimeSpan.FromMilliseconds(100);

    private readonly PortSetup setup;
    private readonly Address self;
    private readonly CancellationTokenSource stopping = new();
    private readonly CancellationToken stopped;
    private readonly ConcurrentDictionary<Association, Task> associations = new();

    public PortTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        setup = system.Settings.Setup.Get<PortSetup>().Value;
        stopped = stopping.Token;
        SchemeIdentifier = setup.Network.Tls is null ? "tcp" : "ssl.tcp";
        MaximumPayloadBytes = Connection.MaxFrameBytes;
        var advertised = setup.Network.Advertise;
        self = AddressOf(advertised.Port > 0 ? advertised : advertised with { Port = ((IPEndPoint)setup.Listener.LocalEndpoint).Port });
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var akka = new TaskCompletionSource<IAssociationEventListener>(TaskCreationOptions.RunContinuationsAsynchronously);
        _ = AcceptAllAsync(akka.Task);
        return Task.FromResult((self, akka));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        try
        {
            using var deadline = Deadline(ConnectTimeout);
            var connection = await Connection.OpenAsync(Endpoint.Of(remoteAddress), setup.Network.Tls, deadline.Token);
            return Begin(connection, remoteAddress, firstFrame: null);
        }
        catch (Exception error) when (Connection.IsBreak(error))
        {
            throw new InvalidAssociationException($"Cannot connect to {remoteAddress}.", error);
        }
    }

    public override async Task<bool> Shutdown()
    {
        setup.Listener.Dispose();
        await stopping.CancelAsync();
        await Task.WhenAll(associations.Values);
        return true;
    }

    public void Dispose() => stopping.Dispose();

    private Address AddressOf(Endpoint endpoint) => Address.Parse($"{SchemeIdentifier}://{System.Name}@{endpoint}");

    private CancellationTokenSource Deadline(TimeSpan time)
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopped);
        deadline.CancelAfter(time);
        return deadline;
    }

    private async Task AcceptAllAsync(Task<IAssociationEventListener> akka)
    {
        while (!stopped.IsCancellationRequested)
        {
            try
            {
                _ = AdmitAsync(await setup.Listener.AcceptSocketAsync(stopped), akka);
            }
            catch (Exception error) when (Connection.IsBreak(error) || error is InvalidOperationException)
            {
                // The process may be out of handles for a moment.
                await Task.Delay(AfterAcceptFailed, CancellationToken.None);
            }
        }
    }

    private async Task AdmitAsync(Socket socket, Task<IAssociationEventListener> akka)
    {
        IDisposable? owned = socket;
        try
        {
            using var deadline = Deadline(GreetingTimeout);
            var connection = await Connection.AcceptAsync(socket, setup.Network.Tls, deadline.Token);
            owned = connection;
            if (await connection.ReadFrameAsync(deadline.Token) is { Length: > 0 } frame)
            {
                (await akka.WaitAsync(deadline.Token)).Notify(new InboundAssociation(Begin(connection, AddressOf(connection.Peer), frame)));
                owned = null;
            }
            else if (setup.ServeData is { } serve)
            {
                await serve(connection, stopped);
            }
        }
        catch (Exception error) when (Connection.IsBreak(error))
        {
            // Whoever connected tries again, and says why if it keeps failing.
        }
        finally
        {
            owned?.Dispose();
        }
    }

    private Association Begin(Connection connection, Address remote, byte[]? firstFrame)
    {
        var association = new Association(connection, self, remote);
        var running = association.RunAsync(firstFrame, stopped);
        associations[association] = running;
        _ = running.ContinueWith(_ => associations.TryRemove(association, out var _), TaskScheduler.Default);
        return association;
    }
}
