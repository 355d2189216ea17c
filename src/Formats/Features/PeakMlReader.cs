using Ionweave.Formats.Xml;

namespace Ionweave.Formats.Features;

/// <summary>Reads mzMatch's PeakML. A feature is a peak at the top level: one chromatogram, or a set of them, perhaps of sets.</summary>
internal static class PeakMlReader
{
    public static FeatureFile Read(XmlInput xml, FeatureSettings settings)
    {
        using var features = new XmlFeatures(xml);
        foreach (var name in xml.Descendants())
        {
            if (name == "measurement")
            {
                ReadMeasurement(xml, features);
            }
            else if (name == "peak")
            {
                var line = xml.Line;
                var (mz, seconds) = ReadPeak(xml, features);
                features.Add(line, null, mz, seconds);
            }
        }

        return features.Finish("PeakML", settings);
    }

    private static void ReadMeasurement(XmlInput xml, XmlFeatures features)
    {
        string? id = null;
        string? label = null;
        foreach (var name in xml.Children())
        {
            if (name == "id")
                id = xml.Text();
            else if (name is "label" or "sampleid" && string.IsNullOrEmpty(label))
                label = xml.Text();
        }

        features.AddSample(id ?? $"{features.SampleCount}", label);
    }

    private static (double? Mz, double? Seconds) ReadPeak(XmlInput xml, XmlFeatures features)
    {
        var measurement = "0";
        var isSet = false;
        double? mz = null;
        double? seconds = null;
        double? intensity = null;
        foreach (var name in xml.Children())
        {
            switch (name)
            {
                case "mass":
                    mz = xml.Number(xml.Text(), "m/z");
                    break;
                case "retentiontime":
                    seconds = xml.Number(xml.Text(), "retention time");
                    break;
                case "intensity":
                    intensity = xml.Number(xml.Text(), "intensity");
                    break;
                case "measurementid":
                    measurement = xml.Text();
                    break;
                case "peaks":
                    isSet = true;
                    foreach (var _ in xml.Children().Where(child => child == "peak"))
                        ReadPeak(xml, features);
                    break;
            }
        }

        if (!isSet && intensity is { } height)
        {
            if (features.SampleCount == 0)
                features.AddSample(measurement, null);
            features.SetIntensity(measurement, height);
        }

        return (mz, seconds);
    }
}
