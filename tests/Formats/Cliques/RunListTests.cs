using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Cliques;

public sealed class RunListTests : IDisposable
{
    private readonly Workspace space = new();

    [Theory]
    [InlineData("QC.mzML QC_2.mzML.gz QC.features.csv QC_2_quant.csv", ".", "", "QC=QC.features.csv QC_2=QC_2_quant.csv")]
    [InlineData("r10.mzML r1.mzXML r2.mzML r1.csv r2.csv r10.csv notes.txt", ".", "", "r1=r1.csv r2=r2.csv r10=r10.csv")]
    [InlineData("a.mzML b.mzML a.csv b.csv", "b.csv a.csv", "a.mzML b.mzML", "a=a.csv b=b.csv")]
    [InlineData("a.mzML b.mzML x.csv y.csv", "y.csv x.csv", "a.mzML b.mzML", "a=y.csv b=x.csv")]
    [InlineData("a.mzML b.mzML a.csv", ".", "", "a= b=")]
    [InlineData("a.mzML b.mzML a.csv b.csv", "a.csv", ".", "a= b=")]
    public void Tables_ArePairedWithRuns(string files, string features, string raws, string expected) =>
        Assert.Equal(expected, Find(files, features, raws));

    [Theory]
    [InlineData("sample,file,raw\nlate,x.csv,b.mzML\nearly,y.csv,a.mzML\n", "sheet.csv", "", "early=y.csv late=x.csv")]
    [InlineData("file,table\nb.mzML,x.csv\na.mzML,y.csv\n", "sheet.csv", "", "a=y.csv b=x.csv")]
    [InlineData("file,type\na.csv,qc\nb.csv,qc\n", "sheet.csv", "", "a=a.csv b=b.csv")]
    [InlineData("file,type\nb.mzML,qc\na.mzML,qc\n", "x.csv", "sheet.csv", "a= b=")]
    public void Sheet_NamesRunsAndTables(string sheet, string features, string raws, string expected)
    {
        space.Write("sheet.csv", sheet);
        Assert.Equal(expected, Find("a.mzML b.mzML a.csv b.csv x.csv y.csv", features, raws));
    }

    [Theory]
    [InlineData("a.mzML b.mzML c.mzML a.csv b.csv", ".", "", "c.mzML has no feature table")]
    [InlineData("a.mzML b.mzML a_1.csv a_2.csv b.csv", ".", "", "a.mzML may go with")]
    [InlineData("a.mzML b.mzML a.csv b.csv c.csv", "a.csv b.csv c.csv", ".", "c.csv belongs to none of the raw runs")]
    [InlineData("a.mzML b.mzML", ".", "", "gives no feature tables")]
    [InlineData("a.csv", "a.csv", ".", "is a folder without mzML or mzXML files")]
    [InlineData("a.csv a.mzML", "a.csv", "sheet.csv", "sheet.csv, line 3: there is no file")]
    public void UnclearPairing_IsRefused(string files, string features, string raws, string message)
    {
        if (raws == "sheet.csv")
            space.Write(raws, "raw\na.mzML\nb.mzML\n");
        Assert.Contains(message, Assert.Throws<InputException>(() => Find(files, features, raws)).Message);
    }

    public void Dispose() => space.Dispose();

    private string Find(string files, string features, string raws)
    {
        foreach (var name in files.Split(' '))
            space.Write(name, "id,mz,rt\n1,100,10\n");
        var list = RunList.Find(Paths(features), Paths(raws), new NoticeLog());
        return string.Join(' ', list.Runs.Select(run => $"{run.Name}={Path.GetFileName(run.Table?.Path)}"));

        string[] Paths(string names) => [.. names.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(space.At)];
    }
}
