using System.Globalization;
using System.Net;
using Akka.Actor;

namespace Ionweave.Messages.Networking;

/// <summary>A host and a port. Akka compares addresses as text, so each is brought to one spelling.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    /// <summary>A free port on the interface that leads to the coordinator, which is known only once that has been found.</summary>
    public static Endpoint FacingCoordinator { get; } = new("", 0);

    /// <summary>A name is never taken for loopback, since it could resolve to anything.</summary>
    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    public bool IsEveryInterface => Host is "0.0.0.0" or "::";

    /// <summary>Reads <c>HOST:PORT</c>, with an IPv6 address in brackets. Null if it is not that.</summary>
    public static Endpoint? Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon < 1 || !ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port))
            return null;
        var host = text[..colon].ToLowerInvariant() is var name && name == "localhost" ? "127.0.0.1" : name;
        return IPAddress.TryParse(host, out var address) ? new Endpoint(address.ToString(), port)
            : Uri.CheckHostName(host) == UriHostNameType.Dns ? new Endpoint(host, port)
            : null;
    }

    public static Endpoint Of(Address address) => new(address.Host!.Trim('[', ']'), address.Port!.Value);

    /// <summary>Fills in the host of <see cref="FacingCoordinator"/>.</summary>
    public Endpoint OrOn(string facingHost) => Host.Length == 0 ? this with { Host = facingHost } : this;

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
