using System.Text.Json.Nodes;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Formats.Spectra;
using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;

namespace Ionweave.Cli.Inspect;

/// <summary>Works out what kind of file this is, and reads it as a run would.</summary>
internal sealed class Inspection(InputFile file, FeatureSettings features, DatabaseSettings database)
{
    public JsonObject Run(FileKind? kind) =>
        (kind ?? KindByFormat()) switch
        {
            FileKind.Features => Facts.Of(FeatureReader.Read(file, features)),
            FileKind.Database => Facts.Of(ReadDatabase()),
            FileKind.Raw => Facts.Of(RawFile.Read(file.Path)),
            FileKind.Spectra => SpectraFacts.Of(reader => reader.Read(file)),
            _ when DatabaseReader.IsMsp(file) => OfMsp(),
            _ => OfTable(),
        };

    private Database ReadDatabase() => DatabaseReader.Read(file, "", database with { TakesNamedIons = true });

    /// <summary>Null for a table or an MSP file, whose content must tell.</summary>
    private FileKind? KindByFormat() =>
        XmlInput.RootOf(file) switch
        {
            null when MzTabReader.IsOne(file) => FileKind.Features,
            null when SpectraReader.IsMgf(file) => FileKind.Spectra,
            null => SdfReader.IsOne(file) ? FileKind.Database : null,
            "mzML" or "indexedmzML" or "mzXML" => FileKind.Raw,
            var root when FeatureReader.XmlFormats.ContainsKey(root) => FileKind.Features,
            var root when XmlDatabases.Reads(root) => FileKind.Database,
            var root => throw new InputException(
                $"{file.Path} is XML that starts with {InputException.Quote(root)}, "
                    + "which is no feature table, database or raw file that Ionweave reads."
            ),
        };

    /// <summary>With formulas it is a database, and may hold measured spectra all the same.</summary>
    private JsonObject OfMsp()
    {
        var asDatabase = Attempt(ReadDatabase);
        var asSpectra = Attempt(() => SpectraFacts.Of(reader => reader.Read(file)));
        file.Warnings.AddRange(asDatabase.Content is null ? asSpectra.Warnings : asDatabase.Warnings);
        if (asDatabase.Content is not { } list)
            return asSpectra.Content ?? throw asDatabase.Error!;
        var facts = Facts.Of(list);
        if (asSpectra.Content is { } spectra)
        {
            facts["also_reads_as"] = "spectra";
            facts["spectra"] = (int)spectra["spectra"]!;
        }

        return facts;
    }

    private JsonObject OfTable()
    {
        var columns = new CompoundFields(database, findsTimes: false, describesIons: false);
        if (new HeaderSearch(file, header => DatabaseReader.HasFormulas(columns, header)).Find() is not { } listHeader)
            return Facts.Of(FeatureReader.Read(file, features));

        // Any list of compounds may give their masses, but only some programs' exports have features under those.
        var isExport = FeatureLayouts.Of(listHeader) is { HasRowPerCompound: false } layout && layout != FeatureLayouts.Plain;
        var hasMz = new HeaderSearch(file, header => FeatureColumns.FindMz(header, features) >= 0).Find() is not null;
        if (!hasMz && !(isExport && FeatureReader.IsTable(file, features)))
            return Facts.Of(ReadDatabase());

        // An export with annotations is both. A peak picker's table is meant as features, and its faults must show as such.
        var asFeatures = Attempt(() => FeatureReader.Read(file, features));
        if (isExport && asFeatures.Error is not null)
            throw asFeatures.Error;
        var asDatabase = Attempt(ReadDatabase);
        if (asFeatures.Content is { } table && (isExport || table.Table.Samples.Length > 0 || asDatabase.Content is null))
        {
            file.Warnings.AddRange(asFeatures.Warnings);
            return asDatabase.Content is { } also ? Facts.Beside(Facts.Of(table), also) : Facts.Of(table);
        }

        // Where both readings fail, a header that is mostly a database's columns shows which was meant.
        var isList = 2 * columns.UsesOf(listHeader).Count(uses => uses.Length > 0) > listHeader.Names.Length;
        var list = asDatabase.Content ?? throw (isList ? asDatabase.Error! : asFeatures.Error!);
        file.Warnings.AddRange(asDatabase.Warnings);
        if (asFeatures.Error is { } error)
            file.Warnings.Add($"{file.Path} has m/z too, but cannot be read as a feature table. {error.Message}");
        return Facts.Of(list);
    }

    private (T? Content, InputException? Error, string[] Warnings) Attempt<T>(Func<T> read)
        where T : class
    {
        var earlier = file.Warnings.Count;
        try
        {
            return (read(), null, [.. file.Warnings.Skip(earlier)]);
        }
        catch (InputException error)
        {
            return (null, error, []);
        }
        finally
        {
            file.Warnings.RemoveRange(earlier, file.Warnings.Count - earlier);
        }
    }
}
