using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Ionweave.Messages.Networking;

namespace Ionweave.SamplerNode;

/// <summary>What a direct connection to the coordinator's port shows. Akka only retries, and says nothing of why joining fails.</summary>
/// <param name="Refusal">Why TLS keeps this node out, if it does.</param>
internal sealed record JoinDiagnosis(bool IsListening, string? Refusal)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TimeToHangUp = TimeSpan.FromSeconds(1);

    public static async Task<JoinDiagnosis> ProbeAsync(Endpoint coordinator, TlsIdentity? tls, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        using var client = new TcpClient();
        var isListening = false;
        var isTls = false;
        string? distrust = null;
        try
        {
            await client.ConnectAsync(coordinator.Host, coordinator.Port, deadline.Token);
            isListening = true;
            await using var stream = new SslStream(client.GetStream());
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
                return new JoinDiagnosis(true, null);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new JoinDiagnosis(isListening, null);
        }
        catch (Exception error) when (error is SocketException or IOException or AuthenticationException)
        {
            if (!isListening)
                return new JoinDiagnosis(false, null);
        }

        return new JoinDiagnosis(
            true,
            (isTls, tls) switch
            {
                (false, null) => null,
                (true, null) => "it uses TLS, and this node has no certificate. Pass --tls-cert, --tls-key and --tls-ca.",
                (false, _) => "it does not answer with TLS. Give it certificates too, or start this node without them.",
                _ when distrust is not null =>
                    $"its certificate is not trusted here, because {distrust}. Use certificates from the cluster's one CA.",
                _ => "it rejects this node's certificate. Use one issued by the CA in the coordinator's --tls-ca.",
            }
        );
    }
}
