using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Ionweave.Messages.Networking;

/// <summary>
/// A node's certificate with its key, and the authorities that it trusts. Any certificate from those authorities
/// admits a peer, whatever its name, so the authority should be one made for the cluster alone.
/// </summary>
internal sealed record TlsIdentity(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    public SslStreamCertificateContext Context => field ??= SslStreamCertificateContext.Create(Certificate, Authorities, offline: true);

    /// <summary>The machine's own roots play no part, and nothing is fetched.</summary>
    public X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(Authorities);
        return policy;
    }

    /// <summary>Why the certificate is not trusted, or null if it is.</summary>
    public string? Distrust(X509Certificate? certificate)
    {
        if (certificate is null)
            return "there is no certificate";
        using var peer = X509CertificateLoader.LoadCertificate(certificate.GetRawCertData());
        using var chain = new X509Chain { ChainPolicy = Policy() };
        return chain.Build(peer) ? null
            : Array.Exists(chain.ChainStatus, status => status.Status == X509ChainStatusFlags.NotTimeValid)
                ? "it has expired, or is not valid yet"
            : "it was issued by another CA";
    }
}
