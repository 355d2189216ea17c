using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Messages.Networking;

namespace Ionweave.Cli.Hosting;

/// <summary>The options that coordinators and samplers share: addresses, certificates, logs and metrics.</summary>
internal sealed class NetworkOptions(string listenHelp)
{
    private readonly Option<Endpoint?> listen = Address("--listen", listenHelp);
    private readonly Option<Endpoint?> advertise = Address(
        "--advertise",
        "Where other nodes reach this one, if that differs from --listen."
    );
    private readonly Option<string> certificate = new("--tls-cert")
    {
        Description = "This node's certificate (PEM), for mutual TLS.",
        HelpName = "FILE",
    };
    private readonly Option<string> key = new("--tls-key") { Description = "Its private key (PEM).", HelpName = "FILE" };
    private readonly Option<string> authority = new("--tls-ca")
    {
        Description = "The CA (PEM) that issued every node's certificate.",
        HelpName = "FILE",
    };
    private readonly Option<bool> insecure = new("--insecure")
    {
        Description = "Allow addresses beyond loopback without TLS. Anyone who can reach them can then join.",
    };
    private readonly Option<double> failureSeconds = Options.Number<double>(
        "--failure-timeout",
        "Seconds of silence until a node counts as unreachable.",
        1,
        3600,
        3
    );
    private readonly Option<Endpoint?> metrics = Address("--metrics", "Serve /metrics, /livez and /readyz over HTTP at this address.");
    private readonly Option<string> logFormat = Options.Choice(
        "--log-format",
        "json writes one object to a line. [default: text]",
        ("text", "text"),
        ("json", "json")
    );
    private readonly Option<bool> verbose = new("--verbose") { Description = "Also log what Akka.NET reports of the cluster." };

    public Option[] All => [listen, advertise, certificate, key, authority, insecure, failureSeconds, metrics, logFormat, verbose];

    public static Option<Endpoint?> Address(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "HOST:PORT",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var endpoint = Endpoint.Parse(result.Tokens[0].Value);
                if (endpoint is null)
                {
                    result.AddError(
                        $"{name} must read HOST:PORT, such as 127.0.0.1:7400, not {InputException.Quote(result.Tokens[0].Value)}."
                    );
                }

                return endpoint;
            },
        };

    public void ConfigureLog(ParseResult parsed, Terminal terminal) => terminal.IsJson = parsed.GetValue(logFormat) == "json";

    public Endpoint? ReadMetrics(ParseResult parsed) => Guarded(parsed, "--metrics", parsed.GetValue(metrics));

    /// <summary>Null without --listen, when the job is local.</summary>
    public NetworkSettings? ReadForCoordinator(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(listen) is not { } bound)
        {
            return Array.Find<Option>([advertise, certificate, key, authority], option => parsed.GetResult(option) is not null) is { } idle
                ? throw new InputException($"{idle.Name} is for a job on a cluster. Add --listen HOST:PORT, or leave it out.")
                : null;
        }

        var settings = Read(parsed, bound, parsed.GetValue(advertise) ?? bound, terminal);
        return settings.Listen.Port == 0 || settings.Advertise.Port == 0 || settings.Advertise.IsEveryInterface
            ? throw new InputException(
                $"Samplers cannot join {settings.Advertise}. "
                    + "Give --listen a port, and with 0.0.0.0 name this machine in --advertise HOST:PORT."
            )
            : settings;
    }

    /// <summary>By default a sampler takes a free port on the interface that leads to its coordinator.</summary>
    public NetworkSettings ReadForSampler(ParseResult parsed, Endpoint coordinator, Terminal terminal)
    {
        Guarded(parsed, "--join", coordinator);
        if (coordinator.Port == 0 || coordinator.IsEveryInterface)
            throw new InputException($"--join {coordinator} is no coordinator's address. Give the one that it advertises.");
        var bound = parsed.GetValue(listen) ?? Endpoint.FacingCoordinator;
        var reached = bound.IsEveryInterface ? Endpoint.FacingCoordinator with { Port = bound.Port } : bound;
        return Read(parsed, bound, parsed.GetValue(advertise) ?? reached, terminal);
    }

    private NetworkSettings Read(ParseResult parsed, Endpoint bound, Endpoint advertised, Terminal terminal)
    {
        Guarded(parsed, "--listen", parsed.GetValue(listen));
        Guarded(parsed, "--advertise", parsed.GetValue(advertise));
        var tls = ReadTls(parsed);
        if (bound.Port > 0 && parsed.GetValue(metrics)?.Port == bound.Port)
            throw new InputException($"--listen and --metrics both name port {bound.Port}. Give each its own.");
        if (bound != Endpoint.FacingCoordinator)
            Ports.Check(bound, terminal.Event);
        return new NetworkSettings(bound, advertised, tls, parsed.GetValue(failureSeconds), parsed.GetValue(verbose));
    }

    private Endpoint? Guarded(ParseResult parsed, string name, Endpoint? endpoint) =>
        endpoint is null || endpoint.IsLoopback || parsed.GetValue(insecure) || parsed.GetValue(certificate) is not null
            ? endpoint
            : throw new InputException(
                $"{name} {endpoint} is not a loopback address. "
                    + "Pass --tls-cert, --tls-key and --tls-ca, or --insecure on a network that you trust."
            );

    private TlsIdentity? ReadTls(ParseResult parsed)
    {
        string?[] paths = [parsed.GetValue(certificate), parsed.GetValue(key), parsed.GetValue(authority)];
        if (Array.TrueForAll(paths, path => path is null))
            return null;
        if (paths is not [{ } certificatePath, { } keyPath, { } authorityPath])
            throw new InputException("TLS needs all of --tls-cert, --tls-key and --tls-ca.");
        try
        {
            // Windows cannot serve TLS with a key that came straight from PEM.
            using var fromPem = X509Certificate2.CreateFromPem(Text(certificatePath), Text(keyPath));
            var tls = new TlsIdentity(X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), null), []);
            tls.Authorities.ImportFromPem(Text(authorityPath));
            return tls.Distrust(tls.Certificate) is { } reason
                ? throw new InputException(
                    $"The certificate {certificatePath} is not trusted by {authorityPath}, because {reason}. "
                        + "Use a current one from that CA."
                )
                : tls;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{certificatePath}, {keyPath} and {authorityPath} must be PEM files of a certificate, "
                    + $"its unencrypted key and a CA. {error.Message}"
            );
        }

        static string Text(string path) => InputFile.Open(path).OpenText().ReadToEnd();
    }
}
