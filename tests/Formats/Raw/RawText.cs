using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Ionweave.Tests.Formats.Raw;

/// <summary>Writes small mzML documents.</summary>
internal static class RawText
{
    public static string Term(int accession, string rest = "") => $"<cvParam cvRef=\"MS\" accession=\"MS:{accession}\" {rest}/>";

    public static string Base64(double[] values, bool zlib = false)
    {
        var bytes = new MemoryStream();
        using (Stream stream = zlib ? new ZLibStream(bytes, CompressionLevel.Fastest) : bytes)
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        return Convert.ToBase64String(bytes.ToArray());
    }

    public static string Spectrum(double seconds, double[] mz, double[] intensities, string terms = "", bool zlib = false) =>
        $"""
            <spectrum defaultArrayLength="{mz.Length}">{Term(1000511, "value=\"1\"")}{terms}
            <scanList><scan>{Term(1000016, $"value=\"{seconds}\" unitAccession=\"UO:0000010\"")}</scan></scanList>
            <binaryDataArrayList>{Array(1000514, mz, zlib)}{Array(1000515, intensities, zlib)}</binaryDataArrayList></spectrum>

            """;

    public static string Run(params IEnumerable<string> spectra) =>
        $"<?xml version=\"1.0\"?>\n<mzML><run><spectrumList>\n{string.Concat(spectra)}</spectrumList></run></mzML>\n";

    private static string Array(int kind, double[] values, bool zlib) =>
        $"<binaryDataArray>{Term(1000523)}{Term(zlib ? 1000574 : 1000576)}"
        + $"{Term(kind)}<binary>{Base64(values, zlib)}</binary></binaryDataArray>";
}
