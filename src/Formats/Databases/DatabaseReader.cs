using System.Text;
using Ionweave.Chemistry;
using Ionweave.Chemistry.Names;
using Ionweave.Formats.Features;
using Ionweave.Formats.Spectra;
using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Databases;

/// <summary>Recognises a compound list by its content, and reads it record by record.</summary>
internal static class DatabaseReader
{
    public const double MaxMass = 10_000;

    /// <summary>The core of the built-in library; see <see cref="CommonMetabolites"/>.</summary>
    public static Compound[] CommonCompounds => Array.ConvertAll(CommonMetabolites.All, one => new Compound(one.Id, one.Name, one.Formula));

    public static Formula[] CommonFormulas => Array.ConvertAll(CommonMetabolites.All, entry => entry.Formula);

    /// <summary>The whole built-in library, as a table.</summary>
    public static InputFile BuiltIn()
    {
        var rows = BuiltInLibrary.Entries.Select(entry => $"{entry.Id}\t{entry.Name}\t{entry.Formula}\n");
        return new InputFile("built-in library", Encoding.UTF8.GetBytes(string.Concat(rows.Prepend("id\tname\tformula\n"))));
    }

    public static bool IsMsp(InputFile file) =>
        !file.IsWorkbook
        && file.Start.Split('\n', '\r').Any(line => line.Split(':') is [{ Length: < 20 } name, _] && Header.KeyOf(name) == "numpeaks");

    /// <summary>Structures will do, unless the user has named a column that is not there.</summary>
    public static bool HasFormulas(CompoundFields fields, Header header) =>
        fields.Finds(Field.Formula, header)
        || (
            !Array.Exists(fields.Chosen, choice => choice is { Field: Field.Formula, Name: not FeatureSettings.NoColumn })
            && (fields.Finds(Field.Smiles, header) || fields.Finds(Field.Inchi, header))
        );

    /// <param name="rowIdPrefix">Goes before the row number that stands in for a missing id.</param>
    public static Database Read(InputFile file, string rowIdPrefix = "", DatabaseSettings? settings = null)
    {
        settings ??= new DatabaseSettings();
        var list = new CompoundList(file, settings, rowIdPrefix);
        if (XmlInput.IsXml(file))
            return XmlDatabases.Read(file, settings, list);
        if (SdfReader.IsOne(file))
            return list.Finish(SdfReader.Format, SdfReader.Fill(file, settings, list).Fields);
        return IsMsp(file) ? ReadMsp(file, settings, list) : TableRecords.Read(file, settings, list);
    }

    private static Database ReadMsp(InputFile file, DatabaseSettings settings, CompoundList list)
    {
        var record = new CompoundRecord(new CompoundFields(settings, findsTimes: false, describesIons: true));
        foreach (var spectrum in MspReader.Read(file))
        {
            record.Start(spectrum.Line);

            // MoNA's comments hold the ids of the libraries that it merged, and those clash.
            foreach (
                var (key, value, _) in spectrum.Fields.Where(field =>
                    settings.IdColumn is not null || field.Key is not ("id" or "accession")
                )
            )
            {
                record.Offer(key, value);
            }

            list.Add(record);
        }

        return list.Finish("MSP", record.Fields);
    }
}
