using System.Net;
using Ionweave.Formats.Xml;

namespace Ionweave.Formats.Databases;

/// <summary>Streams the compounds of HMDB's XML, mzMatch's XML and the species of SBML.</summary>
internal static class XmlDatabases
{
    private static readonly Dictionary<string, (string Format, string Element, Action<XmlInput, CompoundRecord> Fill)> ByRoot = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["hmdb"] = ("HMDB XML", "metabolite", ReadChildren),
        ["metabolite"] = ("HMDB XML", "metabolite", ReadChildren),
        ["compounds"] = ("mzMatch XML", "compound", ReadChildren),
        ["sbml"] = ("SBML", "species", ReadSpecies),
    };

    public static bool Reads(string root) => ByRoot.ContainsKey(root);

    public static Database Read(InputFile file, DatabaseSettings settings, CompoundList list)
    {
        using var xml = XmlInput.Open(file);
        if (!ByRoot.TryGetValue(xml.Name, out var kind))
        {
            throw xml.Error(
                $"XML that starts with {InputException.Quote(xml.Name)} is not a database. "
                    + "Give HMDB's or mzMatch's XML, SBML, SDF, MSP or a table."
            );
        }

        var record = new CompoundRecord(new CompoundFields(settings, findsTimes: true, describesIons: false));
        foreach (var _ in (xml.Name == kind.Element ? [xml.Name] : xml.Descendants()).Where(name => name == kind.Element))
        {
            record.Start(xml.Line);
            kind.Fill(xml, record);
            list.Add(record);
        }

        xml.Finish();
        return list.Finish(kind.Format, record.Fields);
    }

    /// <summary>Only direct children count: HMDB has names and accessions of diseases and proteins further down.</summary>
    private static void ReadChildren(XmlInput xml, CompoundRecord record)
    {
        foreach (var name in xml.Children())
        {
            if (name is "predicted_properties" or "experimental_properties" && record.Fields.Count > (int)Field.FirstDescriptor)
                ReadProperties(xml, record);
            else if (record.Fields.UsesOf(name) is [_, ..] uses)
                record.Offer(uses, Decode(xml.Text()));
        }
    }

    /// <summary>Descriptors such as logp.</summary>
    private static void ReadProperties(XmlInput xml, CompoundRecord record)
    {
        FieldUse[] uses = [];
        foreach (var name in xml.Descendants())
        {
            if (name == "kind")
                uses = Array.FindAll(record.Fields.UsesOf(xml.Text()), use => use.Field >= Field.FirstDescriptor);
            else if (name == "value" && uses.Length > 0)
                record.Offer(uses, xml.Text().Split(' ')[0]);
        }
    }

    private static void ReadSpecies(XmlInput xml, CompoundRecord record)
    {
        foreach (var attribute in (ReadOnlySpan<string>)["id", "name", "chemicalFormula", "charge"])
            record.Offer(attribute, Decode(xml.Attribute(attribute)?.Trim() ?? ""));

        // Models from before the fbc package keep lines such as "FORMULA: C3H4O10P2" in their notes.
        foreach (var _ in xml.Children().Where(name => name == "notes"))
        {
            foreach (var line in xml.Text(separator: "\n").Split('\n'))
            {
                if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                    record.Offer(key, value);
            }
        }
    }

    /// <summary>BioCyc's names come with HTML entities, such as &amp;gamma;.</summary>
    private static string Decode(string text) => WebUtility.HtmlDecode(text);
}
