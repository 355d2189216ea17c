using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.SpectralLibraries;
using Ionweave.Inference.Data;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.SpectralLibraries;

public class ReferenceReaderTests
{
    private const string Peaks = "Num Peaks: 2\n44.0495 10\n60.0808 100\n\n";

    [Theory]
    [InlineData("Formula: C6H13NO2\nPrecursor_type: [M+H]+", "C6H13NO2", "[M+H]+")]
    [InlineData("Formula: C6H13NO2\nPrecursorMZ: 130", "C6H13NO2", "[M-H]-")]
    [InlineData("Formula: C6H13NO2\nPrecursorMZ: 154,084\nIon_mode: P", "C6H13NO2", "[M+Na]+")]
    [InlineData("SMILES: CC(C)CC(N)C(=O)O\nPrecursorMZ: 132.1019", "C6H13NO2", "[M+H]+")]
    [InlineData("Formula: C5H14NO\nPrecursor_type: [M]+\nPrecursorMZ: 104.107", "C5H13NO", "[M+H]+")]
    [InlineData("Formula: [C5H14NO]+\nPrecursor_type: [M]+", "C5H13NO", "[M+H]+")]
    public void MoleculeAndIon_AreSettledFromWhateverTheEntryGives(string fields, string formula, string adduct)
    {
        var reference = Assert.Single(Read($"Name: x\n{fields}\n{Peaks}", out _));
        Assert.Equal((formula, adduct), (reference.Formula.ToString(), reference.Adduct.Name));
        Assert.Equal(Adduct.Parse(adduct).ToMz(Formula.Parse(formula).MonoisotopicMass), reference.Spectrum.PrecursorMz);
    }

    [Theory]
    [InlineData("Formula: C6H13NO2\nPrecursor_type: [M+H]+\nIon_mode: negative", "contradicts its ion mode")]
    [InlineData("Formula: C6H13NO2\nPrecursor_type: [M+H]+\nPrecursorMZ: 140.1", "is no [M+H]+ of C6H13NO2")]
    [InlineData("Formula: C6Qq\nPrecursorMZ: 140.1", "formula \"C6Qq\" cannot be read")]
    [InlineData("Formula: C6H13NO2", "neither a precursor m/z nor a precursor type")]
    [InlineData("PrecursorMZ: 132.1019\nSpectrum_type: MS1", "no MS/MS spectrum")]
    public void EntryThatCannotBeUsed_IsSkippedWithItsLineAndReason(string fields, string reason)
    {
        var references = Read($"Name: sound\nPrecursorMZ: 132.1019\n{Peaks}Name: odd\n{fields}\n{Peaks}", out var reader);
        Assert.Equal("sound", Assert.Single(references).Name);
        Assert.Equal((7, "odd"), (Assert.Single(reader.Skipped).Line, reader.Skipped[0].Name));
        Assert.Contains(reason, reader.Skipped[0].Reason);
    }

    [Theory]
    [InlineData("Instrument_type: LC-ESI-QQ", true, false)]
    [InlineData("Instrument_type: LC-ESI-IT-TOF", false, false)]
    [InlineData("Comments: \"instrument type=in-silico QTOF\"", false, true)]
    public void KindOfSpectrum_IsRead(string field, bool isUnit, bool isPredicted)
    {
        var reference = Assert.Single(Read($"Name: x\nPrecursorMZ: 132.1019\n{field}\n{Peaks}", out _));
        Assert.Equal((isUnit, isPredicted), (reference.IsUnitResolution, reference.IsPredicted));
    }

    [Fact]
    public void GnpsEntry_LosesTheIonInItsName_AndItsChargeIsNotTrusted()
    {
        const string Entry =
            "BEGIN IONS\nPEPMASS=130.087\nCHARGE=1\nNAME=Leucine M-H\nSMILES=CC(C)CC(N)C(=O)O\nINCHI=N/A\n84.08 5\nEND IONS\n";
        var reference = Assert.Single(Read(Entry, out _));
        Assert.Equal(("Leucine", Polarity.Negative), (reference.Name, reference.Polarity));
    }

    [DataFact]
    public void MassBankRecords_GiveTheSameReferences_AsTheirMspAndMgf()
    {
        var records = Directory.GetFiles(SharedData.At("spectra/samples"), "*.txt", SearchOption.AllDirectories);
        var expected = Describe(string.Concat(records.Select(File.ReadAllText)));
        Assert.InRange(expected.Length, 18, 22);
        Assert.Equal(expected, Describe(File.ReadAllText(SharedData.At("spectra/samples/sample.msp"))));
        Assert.Equal(expected, Describe(File.ReadAllText(SharedData.At("spectra/samples/sample.mgf"))));

        static string[] Describe(string text) =>
            [
                .. Read(text, out _)
                    .Select(one => $"{one.Formula} {one.Adduct} {one.IsUnitResolution} {string.Join(' ', one.Spectrum.Mz)}")
                    .Order(),
            ];
    }

    private static ReferenceSpectrum[] Read(string text, out ReferenceReader reader)
    {
        reader = new ReferenceReader(new InputFile("library", Encoding.UTF8.GetBytes(text)));
        return [.. reader.Read((_, _) => true)];
    }
}
