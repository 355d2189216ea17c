using System.IO.Compression;
using System.Security;
using System.Text;

namespace Ionweave.Tests.Formats;

/// <summary>The smallest sound file of each format.</summary>
internal static class SampleFiles
{
    public const string FeatureXml = """
        <?xml version="1.0" encoding="ISO-8859-1"?>
        <featureMap><featureList><feature id="f1">
        <position dim="0">300</position><position dim="1">181.07</position><intensity>5000</intensity>
        <convexhull nr="0"><pt x="295" y="181.06"/><pt x="306" y="181.08"/></convexhull>
        <convexhull nr="1"><pt x="298" y="182.07"/></convexhull>
        <subordinate><feature id="f2"><position dim="1">182.07</position><intensity>9000</intensity></feature></subordinate>
        </feature></featureList></featureMap>
        """;

    public static readonly string[] Features =
    [
        FeatureXml,
        "id,mz,rt,a,b\nF1,181.0707,300.5,1200.5,\nF2,203.0526,301,NA,80\n",
        ",,,Raw abundance,\nCompound,m/z,Maximum Abundance,a,b\n\"x\",181.07,5,5000,7000\n",
        "Sample,a,b\nLabel,x,y\n181.07__300,5000,7000\n",
        "Sample,Label,181.07__300\na,x,5000\nb,y,7000\n",
        "Compound,a,Mass,Retention Time,CompositeSpectrum,Ionization mode\nx,80,180.06,5,\"(181.07, "
            + "5.0)(203.05, 20)\",Esi+\ny,9,60.03,2,,Esi-\n",
        "MTD\tmzTab-version\t2.0.0-M\n"
            + "SFH\tSMF_ID\texp_mass_to_charge\tretention_time_in_seconds\tabundance_assay[1]\nSMF\t1\t181.07\t300\t5000\n",
        """<consensusXML><map id="0" name="a"/><consensusElement id="e"><centroid rt="300" mz="181.07"/>"""
            + """<element map="0" it="5"/></consensusElement></consensusXML>""",
        "<peakml><measurement><id>0</id><label>a</label></measurement><peak>"
            + "<mass>181.07</mass><retentiontime>300</retentiontime><peaks><peak>"
            + "<intensity>5</intensity><measurementid>0</measurementid></peak></peaks></peak></peakml>",
    ];

    /// <summary>Each holds pyruvate, and nothing else.</summary>
    public static readonly string[] Databases =
    [
        "id,name,formula,rt,prior\nP,Pyruvate,C3H4O3,5.5,2\n",
        "name\tsmiles\nPyruvate\tCC(=O)C(=O)[O-].[Na+]\n",
        "name\tinchi\nPyruvate\tInChI=1S/C3H4O3.Na/c1-2(4)3(5)6;/h1H3,(H,5,6);/q;+1/p-1\n",
        "\n\n\n  0  0  0  0  0  0            999 V2000\nM  END\n> <NAME>\n"
            + "Pyruvate\n\n>  <Formulae> (1)\nC3H3O3\n\n> <Charge>\n-1\n\n$$$$\n",
        "NAME: Pyruvate\nFORMULA: C3H4O3\nRETENTIONTIME: 3\nNum Peaks: 1\n43.02 100\n",
        "<hmdb xmlns='http://www.hmdb.ca'><metabolite><diseases><name>x</name></diseases>"
            + "<name>Pyruvate</name><chemical_formula>C3H4O3</chemical_formula></metabolite></hmdb>",
        "<compounds><compound><name>Pyruvate</name><formula>[A1B1-H2-O-H]-;[C3H4O3]n[H2O]n</formula></compound></compounds>",
        "name,formula,mz,adduct\nPyruvate,C3H3O3,87.0088,[M-H]-\n",
        "<sbml><model><species id='M_pyr' name='Pyruvate'><notes><body><p>FORMULA: "
            + "C3H3O3</p><p>CHARGE: -1</p></body></notes></species></model></sbml>",
    ];

    public static byte[] Zip(params (string Name, string Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var stream = entry.Open();
                stream.Write(Encoding.UTF8.GetBytes(content));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>An xlsx file with a sheet for each comma-separated text.</summary>
    public static byte[] Workbook(params string[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var numbers = Enumerable.Range(1, sheets.Length).ToArray();
        return Zip([
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Office}'>"
                    + $"<sheets>{Each(numbers, n => $"<sheet name='Sheet{n}' sheetId='{n}' r:id='r{n}'/>")}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + Each(numbers, n => $"<Relationship Id='r{n}' Type='{Office}/worksheet' Target='worksheets/sheet{n}.xml'/>")
                    + "</Relationships>"
            ),
            .. numbers.Select(n =>
                (
                    $"xl/worksheets/sheet{n}.xml",
                    $"<worksheet {Main}><sheetData>{Each(sheets[n - 1].Split('\n'), Row)}</sheetData></worksheet>"
                )
            ),
        ]);

        static string Each<T>(IEnumerable<T> items, Func<T, string> write) => string.Concat(items.Select(write));

        static string Row(string row) => $"<row>{Each(row.Split(','), Cell)}</row>";

        static string Cell(string cell) =>
            double.TryParse(cell, out _) ? $"<c><v>{cell}</v></c>" : $"<c t='inlineStr'><is><t>{SecurityElement.Escape(cell)}</t></is></c>";
    }
}
