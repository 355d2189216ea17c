using System.Net;
using System.Net.Sockets;

namespace Ionweave.Messages.Networking;

/// <summary>Names and ports, as this machine sees them.</summary>
internal static class Ports
{
    /// <summary>Prefers IPv4.</summary>
    /// <exception cref="SocketException">The name has no address.</exception>
    public static IPAddress Resolve(string host) =>
        IPAddress.TryParse(host, out var numeric)
            ? numeric
            : Dns.GetHostAddresses(host).MinBy(address => address.AddressFamily)
                ?? throw new SocketException((int)SocketError.HostNotFound);

    /// <param name="option">The option that gave the address, for the message if it is refused.</param>
    public static TcpListener Listen(Endpoint address, string option)
    {
        try
        {
            var listener = new TcpListener(Resolve(address.Host), address.Port);
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            throw Refusal(address, option, error);
        }
    }

    /// <summary>Refuses a taken port before any work is done. Of two that pass this together, only one can then bind it.</summary>
    public static void Check(Endpoint listen, EventLog log)
    {
        using var listener = Listen(listen, "--listen");
        WarnOfLoopback(
            listen,
            ((IPEndPoint)listener.LocalEndpoint).Address,
            $"no other machine can reach this node. Use --listen 0.0.0.0:{listen.Port} --advertise {listen}",
            log
        );
    }

    /// <summary>Debian's hosts file maps a machine's own name to 127.0.1.1, and then both sides would wait in vain.</summary>
    public static void WarnOfLoopback(Endpoint named, IPAddress resolved, string consequenceAndCure, EventLog log)
    {
        if (!named.IsLoopback && IPAddress.IsLoopback(resolved))
        {
            log(
                "warning",
                "loopback",
                $"{named.Host} resolves to the loopback address {resolved} here, so {consequenceAndCure}, "
                    + "or give the name its real address in the hosts file."
            );
        }
    }

    private static NetworkException Refusal(Endpoint address, string option, SocketException error) =>
        new($"Cannot listen on {address}: {error.Message}. Choose a free port and an address of this machine for {option}.");
}
