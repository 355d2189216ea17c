using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Spectra;
using Ionweave.Inference.Mrm;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Mrm;

public sealed class LibraryTests
{
    private const string Benzamide =
        "Name: Benzamide\nSMILES: NC(=O)c1ccccc1\nPrecursor_type: [M+H]+\nCollision_energy: 20\nNum Peaks: 2\n105.0335 80\n122.06 20\n";

    [Theory]
    [InlineData("20 eV", "LC-ESI-QFT", 20.0)]
    [InlineData("-20V", "", 20.0)]
    [InlineData("Ramp 10-40 V", "", 25.0)]
    [InlineData("30 % (nominal)", "", 15.0)]
    [InlineData("nce 20/40/60", "", 20.0)]
    [InlineData("35", "LC-ESI-ITFT", 17.5)]
    [InlineData("35", "Q Exactive", 17.5)]
    [InlineData("CE35", "LC-ESI-QTOF", 35.0)]
    [InlineData("scaled 20 (m/z=100) to 40 (m/z=500)", "", null)]
    [InlineData("NCE=12% 10eV", "", 10.0)]
    [InlineData("NCE 35 20eV", "Orbitrap", 20.0)]
    [InlineData("10-30 eV (nominal 45%)", "", 20.0)]
    [InlineData("high", "", null)]
    public void Energy_IsReadAsSpelt(string text, string instrument, double? expected) =>
        Assert.Equal(expected, CollisionEnergy.ElectronVolts(text, instrument, 250));

    [Theory]
    [InlineData("41.5 12\n43 99")]
    [InlineData("41.5 12; 43 99;")]
    [InlineData("(41.5 12) (43 99)")]
    [InlineData("41.5\t12\t\"C3H5; 1 2\"\r\n\r\n43\t99\tp-18")]
    [InlineData("41,5 12,0\n43 9,9e1")]
    [InlineData("41.5,12\n43, 99")]
    public void MspPeaks_AreReadInEverySpelling(string peaks)
    {
        var records = MspReader
            .Read(ToyLibrary.File($"NAME: a\nNum peaks: 2\n{peaks}\nNAME: b\nComments: \"SMILES=C=O\"\nNum Peaks: 0\n"))
            .ToArray();
        Assert.Equal([(41.5, 12.0), (43.0, 99.0)], records[0].Peaks);
        Assert.Equal((null, "C=O"), (records[0].Damage, records[1].Find("smiles")));
    }

    [Theory]
    [InlineData("NC(=O)c1ccccc1", "NC(=O)c1cccc", "invalid SMILES: ring 1 is not closed", 9)]
    [InlineData("NC(=O)c1ccccc1", "N/A", "no structure", 9)]
    [InlineData("NC(=O)c1ccccc1", "NC(=O)c1ccccc1.Cl", "a salt", 9)]
    [InlineData("Collision_energy: 20", "Comment: none", "no collision energy", 9)]
    [InlineData("[M+H]+", "[M+Na]+", "not [M+H]+", 9)]
    [InlineData("Name: Benzamide", "Name: x\nPrecursorMZ: 144.04", "contradicts the structure", 9)]
    [InlineData("Name: Benzamide", "Name: x\nIon_mode: N", "contradicts the ion mode", 9)]
    [InlineData("122.06 20\n", "", "damaged: it declares", 13)]
    [InlineData("122.06 20", "122.06 2O", "damaged", 15)]
    public void UnusableSpectrum_IsListedWithItsLineAndReason(string good, string bad, string reason, int line)
    {
        var reader = Read($"{Benzamide}\n{Benzamide.Replace(good, bad)}");
        Assert.Contains(reason, Assert.Single(reader.Skipped).Reason);
        Assert.Equal((1, line), (reader.Pool.SpectrumCount, reader.Skipped[0].Line));
    }

    [Fact]
    public void CutOffMgf_LosesOnlyItsLastEntry_AndSaysSo()
    {
        const string Entry = "BEGIN IONS\nPEPMASS=122.06 5000\nSMILES=NC(=O)c1ccccc1\n105.0335 80\n";
        var reader = Read($"COLLISION_ENERGY=20\n{Entry}END IONS\n{Entry}");
        Assert.Contains("END IONS", Assert.Single(reader.Skipped).Reason);
        Assert.Equal(1, reader.Pool.SpectrumCount);
    }

    [Fact]
    public void SpectraOfOneCompound_AreAveraged_AndAnUnmeasuredBandSaysNothing()
    {
        var other = Benzamide.Replace("NC(=O)c1ccccc1", "C1=CC=CC=C1C(O)=N").Replace("105.0335 80", "77.0386 0.3");
        var ion = Assert.Single(Read(Benzamide + other).Pool.ToLibrary(Polarity.Positive, 1).Ions);
        string[] products = ["pos:mid:F105", "pos:mid:L17", "pos:mid:F77", "pos:low:F105"];
        Assert.Equal([true, true, false, null], products.Select(name => ion.Shows(Product.Parse(name).Value)));
        Assert.Equal(("C7H5O", 0.4f), (ion.Peaks[^1].Formula.ToFormula().ToString(), ion.Peaks[^1].Mid));
    }

    [DataFact]
    public void MassBankRecords_MspAndMgf_GiveOneLibrary()
    {
        var folder = SharedData.At("spectra/samples");
        var records = Describe("*.txt");
        var msp = Describe("*.msp");
        var mgf = Describe("*.mgf");
        Assert.True(msp.Length > 50);
        Assert.Equal(msp, mgf);
        Assert.Equal(msp, records);

        string[] Describe(string pattern)
        {
            var reader = new LibraryReader(0.01);
            Assert.All(Directory.GetFiles(folder, pattern), path => Assert.True(reader.TryAdd(InputFile.Open(path))));
            var ions = Enum.GetValues<Polarity>().SelectMany(polarity => reader.Pool.ToLibrary(polarity, 1).Ions);
            return [.. ions.SelectMany(ion => ion.Peaks.Select(peak => $"{ion.PrecursorMz} {peak.Mass} {peak.PresentBands}")).Order()];
        }
    }

    [DataFact]
    public void TrainingSplit_HasTheProtocolsIonsAndCommonProducts()
    {
        var reader = new LibraryReader(0.01);
        reader.TryAdd(InputFile.Open(SharedData.At("spectra/train.msp.gz")));
        var positive = reader.Pool.ToLibrary(Polarity.Positive, 50);
        var negative = reader.Pool.ToLibrary(Polarity.Negative, 50);
        Assert.Equal((2592, 1775, 731, 128), (positive.Ions.Length, negative.Ions.Length, positive.Common.Length, negative.Common.Length));
    }

    [Fact]
    public void Candidates_ThatCannotBeUsed_AreListed_AndAReusedIdIsRefused()
    {
        var list = CandidateReader.Read(ToyLibrary.File("Name;SMILES;prior\na;CCO;0,5\nb;C(;\nc;[Na+];\nd;;\ne;C[Hg]C;\n"));
        Assert.Equal(("1", 0.5), (Assert.Single(list.Targets).Id, list.Targets[0].Prior));
        Assert.Equal(
            ["invalid SMILES", "a charged structure", "no structure", "an unsupported element or label"],
            list.Skipped.Select(entry => entry.Reason.Split(':')[0])
        );
        Assert.Contains(
            "line 3",
            Assert.Throws<InputException>(() => CandidateReader.Read(ToyLibrary.File("id,smiles\nx,CCO\nx,CCN\n"))).Message
        );
    }

    private static LibraryReader Read(string text)
    {
        var reader = new LibraryReader(0.01);
        Assert.True(reader.TryAdd(ToyLibrary.File(text)));
        return reader;
    }
}
