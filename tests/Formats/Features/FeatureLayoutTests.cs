using System.Text;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Features;

public class FeatureLayoutTests
{
    [DataFact]
    public void EveryRealExport_ReadsAsExpected()
    {
        var exports = SharedData.Rows(SharedData.At("formats/features/expected.tsv"));
        Assert.True(exports.Count >= 25);
        Assert.All(exports, expected =>
        {
            var file = FeatureReader.Read(InputFile.Open(SharedData.At($"formats/features/{expected["file"]}")));
            var table = file.Table;
            Assert.Equal(
                (expected.Number("features"), expected.Number("samples"), expected["first_sample"], expected["rt_unit_in_file"]),
                (table.Count, table.Samples.Length, table.Samples[0], TimeColumn.Symbol(file.Unit))
            );
            Assert.Equal(expected.Number("first_mz"), table.Mz[0], 1e-9);
            Assert.Equal(expected.Number("first_rt_seconds"), table.RtSeconds[0], 1e-6);
            Assert.Equal(expected["first_intensity"] == "missing" ? 0 : (float)expected.Number("first_intensity"), table.Intensities[0]);
        });
    }

    // Each is one feature at m/z 181.07 and 300 s, with 5000 and 7000 in two samples. The columns are model-written after the programs'
    // own.
    [Theory]
    [InlineData(
        "xcms",
        "name,fold,tstat,pvalue,mzmed,mzmin,mzmax,rtmed,rtmin,rtmax,npeaks,KO,WT,a,b,metlin\n"
            + "M181T300,2.5,-3.1,0.01,181.07,181,182,300,290,310,2,1,1,5000,7000,x"
    )]
    [InlineData(
        "xcms",
        "featureidx,name,mzmed,rtmed,npeaks,KO,maxint,KO_mean,KO_sd,a,b,peakgroup\n1,M181T5,181.07,5,2,2,9000,6000,14000,5000,7000,3"
    )]
    [InlineData(
        "MZmine",
        "row ID,row m/z,row retention time,row number of detected peaks,a Peak status,a "
            + "Peak m/z,a Peak height,b Peak height\n1,181.07,5,2,DETECTED,181.07,5000,7000"
    )]
    [InlineData("MZmine", "row.ID,row.m.z,row.retention.time,a.mzML.Peak.area,b.mzML.Peak.area\n1,181.07,5,5000,7000")]
    [InlineData("MZmine modular", "id,mz,rt,height,datafile:a:height,datafile:a:mz,datafile:b:height\n1,181.07,5,7000,5000,181.07,7000")]
    [InlineData("MS-DIAL", "Alignment ID,Average Rt(min),Average Mz,Total score,MS/MS spectrum,a,b\n0,5,181.07,99,null,5000,7000")]
    [InlineData(
        "MS-DIAL",
        ",,,Class,x,y,NA\n,,,File type,Sample,QC,NA\nAlignment ID,Average Rt(min),Average Mz,Fill %,a,b,x\n0,5,181.07,1,5000,7000,6000"
    )]
    [InlineData(
        "Compound Discoverer",
        "Checked,Name,Calc. MW,m/z,RT [min],Area (Max.),Area: a.raw (F1),Area: "
            + "b.raw (F2),Group Area: all\nFALSE,,180.06,181.07,5,7000,5000,7000,6000"
    )]
    [InlineData(
        "Progenesis QI",
        ",,,,Normalised abundance,,Tags\nCompound,m/z,Retention time (min),Maximum Abundance,a,b,up\n5_181m/z,181.07,5,7000,5000,7000,1"
    )]
    [InlineData("MetaboScape GNPS", "FEATURE_ID,RT,PEPMASS,MaxIntensity,all_MeanIntensity,a,b\n1,300,181.07,7000,6000,5000,7000")]
    [InlineData("MetaboScape", "Bucket label,RT,m/z,Name,Formula,a,b\n180.06 Da 300 s,300,181.07,,,5000,7000")]
    [InlineData("MetaboAnalyst", "Name;a;b\nDiet;1;2\n181.07/300;5000,0;7000")]
    [InlineData("MetaboAnalyst", "Sample,Label,181.07__300\na,ill,5000\nb,well,7000")]
    [InlineData(
        "MetaboLights",
        "metabolite_identification,mass_to_charge,retention_time,taxid,a,b\n"
            + "x,181.07,300,9606,5000,7000\ny,181.07,300,9606,5000,7000\nz,,,9606,1,1"
    )]
    public void OtherExportOfAProgram_IsReadByItsColumnNames(string layout, string text)
    {
        var file = FeatureReader.Read(new InputFile("t.csv", Encoding.UTF8.GetBytes(text)));
        Assert.Equal((layout, 181.07, 300), (file.Layout, Assert.Single(file.Table.Mz), file.Table.RtSeconds[0]));
        Assert.Equal([5000, 7000], file.Table.Intensities);
    }

    [Fact]
    public void DataMatrix_IsJoinedById_FromEitherFile()
    {
        using var space = new Workspace();
        string[] paths =
        [
            space.Write("Galaxy4-variableMetadata.tsv", "name\tmz\trt\tsample_mean\nA\t100.1\t300\t1500\nB\t200.2\t400\t3500\n"),
            space.Write("Galaxy5-dataMatrix.tsv", "name\ta\tb\nB\t3000\t4000\nA\t1000\t2000\n"),
        ];
        foreach (var (given, other) in paths.Zip(paths.Reverse()))
        {
            var file = FeatureReader.Read(InputFile.Open(given));
            Assert.Equal([1000, 2000, 3000, 4000], file.Table.Intensities);
            Assert.Equal(other, file.Companion.Path);
        }

        space.Write("Galaxy5-dataMatrix.tsv", "name\ta\tb\nB\t3000\t4000\n");
        Assert.Contains("lacks 1 features", Assert.Throws<InputException>(() => FeatureReader.Read(InputFile.Open(paths[0]))).Message);
    }

    [Fact]
    public void FeatureXml_GivesTheFirstHullAsBounds_AndPassesOverSubordinates()
    {
        var file = FeatureReader.Read(new InputFile("t.xml", Encoding.UTF8.GetBytes(SampleFiles.FeatureXml)));
        Assert.Equal((181.07, 5000), (Assert.Single(file.Table.Mz), file.Table.Intensities[0]));
        Assert.Equal((295, 306), (file.Bounds.RtMinSeconds[0], file.Bounds.RtMaxSeconds[0]));
    }
}
