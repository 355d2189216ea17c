using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using static Ionweave.Tests.Formats.Features.TableText;

namespace Ionweave.Tests.Formats.Features;

public class FeatureRowTests
{
    [Theory]
    [InlineData("polarity", "positive", "negative")]
    [InlineData("Ion mode", "POS", "NEG")]
    [InlineData("ESI", "+", "-")]
    [InlineData("Split", "HILIC_pos", "RPneg")]
    [InlineData("polarity", "1", "0")]
    [InlineData("Adduct type", "[M+Na]+", "[M-H]-1")]
    [InlineData("charge", "2", "-1")]
    public void RowsOfTheOtherPolarity_AreLeftOutAloud(string column, string positive, string negative)
    {
        var file = File(With(column, row => row % 3 == 0 ? negative : positive));
        var table = Read(file, Polarity.Negative).Table;
        Assert.Equal(Enumerable.Range(0, Rows / 3).Select(row => Mz(3 * row)), table.Mz);
        Assert.Equal(("4", (float)Intensity(3, 1)), (table.Ids[1], table.IntensitiesOf(1)[1]));
        Assert.Contains("40 of 60 features are positive", Assert.Single(file.Warnings));
    }

    [Fact]
    public void OnlyAColumnOfModes_RefusesTheStatedPolarity()
    {
        Assert.Equal(Rows, Read(File(With("charge,adduct", _ => "1,[M+H]+")), Polarity.Negative).Table.Count);
        var text = With("polarity", _ => "positive");
        Assert.Contains("only positive", Assert.Throws<InputException>(() => Read(File(text), Polarity.Negative)).Message);
        Assert.All(Read(text, new FeatureSettings { PolarityColumn = "none" }).Polarities, polarity => Assert.Null(polarity));
    }

    [Fact]
    public void Id_MayRecurOnlyInTheOtherPolarity()
    {
        const string Both = "id,mz,rt,mode\nA,100.1,300,pos\nA,98.1,300,neg\n";
        Assert.Equal([Polarity.Positive, Polarity.Negative], Read(Both).Polarities);
        Assert.Contains("line 4: the id \"A\" is already used on line 3", Refusal(Both + "A,99.1,300,neg\n"));
    }

    [Fact]
    public void FewIncompleteRows_AreSkippedAndListed_AndManyAreRefused()
    {
        var features = Read(Table(row => row == 0, row => row == 7));
        Assert.Equal(
            [(2, "the m/z is missing"), (9, "the retention time is missing")],
            features.Skipped.Select(row => (row.Line, row.Reason))
        );
        Assert.Equal(
            Enumerable.Range(0, Rows).Except([0, 7]).Select(row => ($"{row + 1}", (float)Intensity(row, 0))),
            features.Table.Ids.Zip(features.Table.Intensities)
        );
        Assert.Contains("line 3: the retention time is missing. With 12 of 60", Refusal(Table(_ => false, row => row % 5 == 1)));

        static string Table(Func<int, bool> lacksMz, Func<int, bool> lacksTime) =>
            Of("mz,rt,a", row => $"{(lacksMz(row) ? "NA" : Mz(row))},{(lacksTime(row) ? "" : Seconds(row))},{Intensity(row, 0)}");
    }

    [Theory]
    [InlineData("181.0707_300")]
    [InlineData("X181.0707_300.0")]
    [InlineData("181.0707_300_2")]
    [InlineData("M181.0707T300")]
    [InlineData("5.00_181.0707m/z")]
    [InlineData("5.0_181.0707")]
    public void PackedId_IsReadWithSamplesInColumnsOrInRows(string id) =>
        Assert.All(
            [
                $"feature,a,b\nFactors,x,y\n{id},5000,7000\n",
                $",feature,a,b\n1,{id},5000,7000\n",
                $"sample,class,{id}\na,x,5000\nb,y,7000\n",
            ],
            text =>
            {
                var table = Read(text).Table;
                Assert.Equal((id, 181.0707, 300), (Assert.Single(table.Ids), table.Mz[0], table.RtSeconds[0]));
                Assert.Equal([5000, 7000], table.Intensities);
            }
        );

    [Theory]
    [InlineData("mz_rt", "{0}_{1}", true)]
    [InlineData("mz_rt", "{0}_{1}", false)]
    [InlineData("Compound", "{0}@{1}", true)]
    [InlineData("Compound", "{0}@{1}", false)]
    [InlineData("mass,rt", "{0},{1}", true)]
    [InlineData("mass,rt", "{0},{1}", false)]
    public void UnstatedMasses_AreToldFromTheData(string header, string format, bool areNeutral)
    {
        var file = File(
            Of($"{header},a", row => $"{string.Format(null, format, areNeutral ? Mass(row) : Mz(row), Seconds(row))},{Intensity(row, 0)}")
        );
        Assert.Equal(Mz(1), Read(file, Polarity.Positive).Table.Mz[1], 1e-4);
        Assert.Contains(areNeutral ? "read as neutral masses" : "read as m/z", Assert.Single(file.Notes));
    }

    [Fact]
    public void MassesThatTheDataCannotTell_GetAWarning_OrTheUsersWord()
    {
        var file = File("mass,rt,a\n777.7777,300,5000\n");
        Assert.Equal(777.7777, Read(file, Polarity.Positive).Table.Mz[0]);
        Assert.Contains("--mass-kind", Assert.Single(file.Warnings));
        Assert.Equal([MassKind.Neutral], FeatureReader.Read(file, new FeatureSettings { Masses = MassKind.Neutral }).Masses);
    }

    [Theory]
    [InlineData("Name,Molecular Weight,RT [min],Area: a.raw (F1),Area: b.raw (F2)\n,180.0634,5,5000,7000", "Compound Discoverer")]
    [InlineData("Compound,a(raw),b(raw),a(normalized),Mass,Retention Time\nglucose,5000,7000,12.3,180.0634,5", "Agilent")]
    [InlineData("Compound Name,Mass (avg),RT (avg),[Area] a,[Mass] a,[Area] b\n,180.0634,5,5000,180.06,7000", "Agilent")]
    public void NeutralMass_BecomesTheIonOfTheMode(string text, string layout)
    {
        var features = Read(File(text), Polarity.Negative);
        Assert.Equal((layout, 179.0561, 300), (features.Layout, Math.Round(features.Table.Mz[0], 4), features.Table.RtSeconds[0]));
        Assert.Equal([5000, 7000], features.Table.Intensities);
    }

    [Fact]
    public void ListedIons_BecomeFeatures_ScaledByTheirHeights()
    {
        var table = Read(
            "Compound,a,b,Mass,Retention Time,CompositeSpectrum,Ionization mode\n"
                + "glucose,8000,1,180.0634,5,\"(181.0707, 50.0)(203.0526, 200.0)\",Esi+\nurea,600,900,60.0324,2,,Esi+\n"
        ).Table;
        Assert.Equal(["glucose", "glucose#2", "urea"], table.Ids);
        Assert.Equal([203.0526, 181.0707, 61.0397], table.Mz.Select(mz => Math.Round(mz, 4)));
        Assert.Equal([8000, 0, 2000, 0, 600, 900], table.Intensities);
    }

    [Fact]
    public void NotameSheet_HasMzUnderMass_AndItsSamplesRightOfTheCorner()
    {
        const string Sheet = ",,,Injection_order,1,2\n,,,QC,Sample,Sample\nFormula,Mass,RT,Fill,a,b\nC6H12O6,181.0707,5,8000,5000,7000\n";
        var features = Read(File(Sheet), Polarity.Positive);
        Assert.Equal(("notame", 181.0707), (features.Layout, features.Table.Mz[0]));
        Assert.Equal([5000, 7000], features.Table.Intensities);
        Assert.Contains("line 3: the table has no m/z column", Refusal(Sheet.Replace("Mass", "Weight")));
    }

    [Fact]
    public void SheetOfSeveralSeparations_GetsAWarning()
    {
        var file = File(",,Injection_order,1\nColumn,Mass,RT,a\nRP,181.0707,5,5000\nHILIC,203.0526,5,7000\n");
        FeatureReader.Read(file);
        Assert.Contains("\"RP\", \"HILIC\"", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("100.1_300 200.2_400\na 1 2\nb 3 4\n")]
    [InlineData("100.1_300,200.2_400,sample\n1,2,a\n3,4,b\n")]
    public void SamplesInRows_AreNamedByRowNamesOrAnyColumn(string text)
    {
        var table = Read(text).Table;
        Assert.Equal(["a", "b"], table.Samples);
        Assert.Equal([1, 3, 2, 4], table.Intensities);
    }

    [Fact]
    public void FaultyFeatureTable_IsNotTakenForASampleSheet()
    {
        Assert.False(SampleSheet.Resembles(File(",File type,Sample\nAverage Rt(min),Average Mz,a\n5,181.07,5000,1\n")));
        Assert.True(SampleSheet.Resembles(File("sample,type\na.mzML,blank\n")));
    }
}
