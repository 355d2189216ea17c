using Ionweave.Formats.Xml;

namespace Ionweave.Formats.Features;

/// <summary>Reads OpenMS's featureXML, which holds one run, and consensusXML, which links several.</summary>
internal static class OpenMsReader
{
    private const string OnlySample = "0";

    public static FeatureFile ReadFeatureMap(XmlInput xml, FeatureSettings settings)
    {
        using var features = new XmlFeatures(xml);
        string? run = null;
        foreach (var section in xml.Children())
        {
            if (section is "UserParam" or "userParam" && xml.Attribute("name") == "spectra_data")
                run = xml.Attribute("value")?.Trim('[', ']');
            if (section != "featureList")
                continue;
            features.AddSample(OnlySample, run ?? Path.GetFileNameWithoutExtension(xml.File.Path));
            foreach (var _ in xml.Children().Where(name => name == "feature"))
                ReadFeature(xml, features, settings);
        }

        return features.Finish("featureXML", settings);
    }

    public static FeatureFile ReadConsensusMap(XmlInput xml, FeatureSettings settings)
    {
        using var features = new XmlFeatures(xml);
        foreach (var name in xml.Descendants())
        {
            if (name == "map")
                features.AddSample(xml.Attribute("id") ?? "", xml.Attribute("name"));
            else if (name == "consensusElement")
                ReadConsensus(xml, features, settings);
        }

        return features.Finish("consensusXML", settings);
    }

    private static string? IdOf(XmlInput xml, FeatureSettings settings) =>
        settings.IdColumn == FeatureSettings.NoColumn ? null : xml.Attribute("id");

    private static void ReadFeature(XmlInput xml, XmlFeatures features, FeatureSettings settings)
    {
        var line = xml.Line;
        var id = IdOf(xml, settings);
        var extent = Extent.Unknown;
        double? mz = null;
        double? seconds = null;
        foreach (var name in xml.Children())
        {
            switch (name)
            {
                case "position" when xml.Attribute("dim") == "0":
                    seconds = xml.Number(xml.Text(), "retention time");
                    break;
                case "position":
                    mz = xml.Number(xml.Text(), "m/z");
                    break;
                case "intensity":
                    features.SetIntensity(OnlySample, xml.Number(xml.Text(), "intensity"));
                    break;

                // Further hulls are those of heavier isotopologues.
                case "convexhull" when xml.Attribute("nr") is null or "0":
                    extent = ReadHull(xml);
                    break;
            }
        }

        features.Add(line, id, mz, seconds, extent);
    }

    private static Extent ReadHull(XmlInput xml)
    {
        var points = xml.Children()
            .Where(name => name == "pt")
            .Select(_ => (Seconds: xml.Number(xml.Attribute("x"), "retention time"), Mz: xml.Number(xml.Attribute("y"), "m/z")))
            .ToList();
        return points.Count == 0
            ? Extent.Unknown
            : new Extent(points.Min(p => p.Mz), points.Max(p => p.Mz), points.Min(p => p.Seconds), points.Max(p => p.Seconds));
    }

    private static void ReadConsensus(XmlInput xml, XmlFeatures features, FeatureSettings settings)
    {
        var line = xml.Line;
        var id = IdOf(xml, settings);
        double? mz = null;
        double? seconds = null;
        foreach (var name in xml.Descendants())
        {
            if (name == "centroid")
            {
                mz = xml.Number(xml.Attribute("mz"), "m/z");
                seconds = xml.Number(xml.Attribute("rt"), "retention time");
            }
            else if (name == "element")
            {
                features.SetIntensity(xml.Attribute("map"), xml.Number(xml.Attribute("it"), "intensity"));
            }
        }

        features.Add(line, id, mz, seconds);
    }
}
