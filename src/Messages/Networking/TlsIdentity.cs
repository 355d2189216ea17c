using System.Security.Cryptography.X509Certificates;

namespace Ionweave.Messages.Networking;

/// <summary>
/// A node's certificate with its key, and the authorities that it trusts. Any certificate from those authorities
/// admits a peer, whatever its name, so the authority should be one made for the cluster alone.
/// </summary>
internal sealed record TlsIdentity(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    /// <summary>Why the certificate is not trusted, or null if it is. The machine's own roots play no part.</summary>
    public string? Distrust(X509Certificate? certificate)
    {
        if (certificate is null)
            return "there is no certificate";
        using var peer = X509CertificateLoader.LoadCertificate(certificate.GetRawCertData());
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(peer) ? null
            : Array.Exists(chain.ChainStatus, status => status.Status == X509ChainStatusFlags.NotTimeValid)
                ? "it has expired, or is not valid yet"
            : "it was issued by another CA";
    }
}
