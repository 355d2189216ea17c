using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Ionweave.Chemistry;

namespace Ionweave.Formats.Raw;

/// <summary>Writes centroided MS1 spectra as mzML 1.1 without an index, in msconvert's usual precision and under zlib.</summary>
internal static class MzmlWriter
{
    /// <param name="spectra">At even steps from time 0.</param>
    public static void Write(
        Stream stream,
        Polarity polarity,
        int count,
        double stepSeconds,
        IEnumerable<(double[] Mz, float[] Intensities)> spectra
    )
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        var ms1 = Term(1000579, "MS1 spectrum");
        var mode = polarity == Polarity.Positive ? Term(1000130, "positive scan") : Term(1000129, "negative scan");
        writer.Write(
            $"""
            <?xml version="1.0" encoding="utf-8"?>
            <mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">
            <cvList count="2">
            <cv id="MS" fullName="PSI-MS" URI="https://purl.obolibrary.org/obo/ms/psi-ms.obo"/>
            <cv id="UO" fullName="Unit Ontology" URI="https://purl.obolibrary.org/obo/uo.obo"/>
            </cvList>
            <fileDescription><fileContent>{ms1}</fileContent></fileDescription>
            <softwareList count="1">
            <software id="ionweave" version="">{Term(1000799, "custom unreleased software tool", "Ionweave")}</software>
            </softwareList>
            <instrumentConfigurationList count="1">
            <instrumentConfiguration id="simulated">{Term(1000031, "instrument model")}</instrumentConfiguration>
            </instrumentConfigurationList>
            <dataProcessingList count="1"><dataProcessing id="simulation">
            <processingMethod order="0" softwareRef="ionweave">{Term(1000544, "Conversion to mzML")}</processingMethod>
            </dataProcessing></dataProcessingList>
            <run id="run" defaultInstrumentConfigurationRef="simulated">
            <spectrumList count="{count}" defaultDataProcessingRef="simulation">

            """
        );
        foreach (var (index, (mz, intensities)) in spectra.Index())
        {
            writer.Write(
                $"""
                <spectrum index="{index}" id="scan={index + 1}" defaultArrayLength="{mz.Length}">
                {ms1}{Term(1000511, "ms level", "1")}{mode}{Term(1000127, "centroid spectrum")}
                <scanList count="1">{Term(1000795, "no combination")}<scan>
                <cvParam cvRef="MS" accession="MS:1000016" name="scan start time" value="{index * stepSeconds}"
                 unitCvRef="UO" unitAccession="UO:0000010" unitName="second"/>
                </scan></scanList>
                <binaryDataArrayList count="2">
                {ArrayOf(MemoryMarshal.AsBytes<double>(mz), Term(1000523, "64-bit float") + Term(1000514, "m/z array"))}
                {ArrayOf(MemoryMarshal.AsBytes<float>(intensities), Term(1000521, "32-bit float") + Term(1000515, "intensity array"))}
                </binaryDataArrayList></spectrum>

                """
            );
        }

        writer.Write("</spectrumList></run></mzML>\n");
    }

    private static string Term(int accession, string name, string value = "") =>
        $"<cvParam cvRef=\"MS\" accession=\"MS:{accession}\" name=\"{name}\" value=\"{value}\"/>";

    private static string ArrayOf(ReadOnlySpan<byte> bytes, string terms)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
            zlib.Write(bytes);
        var text = Convert.ToBase64String(packed.ToArray());
        return $"<binaryDataArray encodedLength=\"{text.Length}\">{terms}{Term(1000574, "zlib compression")}"
            + $"<binary>{text}</binary></binaryDataArray>";
    }
}
