using System.IO.Compression;
using System.Xml;

namespace Ionweave.Formats.Text;

/// <summary>
/// An xlsx file holds each text once, and cells refer to it. So a small file can stand for gigabytes, which the workbook's reader
/// would go through before it gave its first row.
/// </summary>
internal static class SharedTexts
{
    // A reference takes some 20 bytes, so texts up to this length add little to the archive's own expansion.
    private const int HarmlessLength = 1000;

    /// <summary>Refuses a workbook whose cells, all together, hold more text than an archive of its size may unpack to.</summary>
    public static void RequireWithinLimits(ZipArchiveEntry[] files, string path, long storedBytes)
    {
        if (Array.Find(files, file => file.Name.Equals("sharedStrings.xml", StringComparison.OrdinalIgnoreCase)) is not { } texts)
            return;
        try
        {
            var lengths = Lengths(texts);
            if (!lengths.Exists(length => length > HarmlessLength))
                return;
            var characters = 0L;
            foreach (var sheet in files.Where(file => file.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)))
            {
                foreach (var index in References(sheet))
                {
                    characters += lengths.ElementAtOrDefault(index);
                    CheckedStream.RequireWithinLimits(path, storedBytes, characters);
                }
            }
        }
        catch (XmlException)
        {
            // The workbook's reader reports damage, if it is in a part that matters.
        }
    }

    private static XmlReader Open(ZipArchiveEntry file) => XmlReader.Create(file.Open(), new XmlReaderSettings { CloseInput = true });

    private static List<long> Lengths(ZipArchiveEntry texts)
    {
        using var xml = Open(texts);
        var lengths = new List<long>();
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "si" })
                lengths.Add(0);
            else if (lengths.Count > 0)
                lengths[^1] += xml.Value.Length;
        }

        return lengths;
    }

    private static IEnumerable<int> References(ZipArchiveEntry sheet)
    {
        using var xml = Open(sheet);
        var isShared = false;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
                isShared = xml.GetAttribute("t") == "s";
            else if (isShared && xml.NodeType == XmlNodeType.Text && int.TryParse(xml.Value, out var index))
                yield return index;
        }
    }
}
