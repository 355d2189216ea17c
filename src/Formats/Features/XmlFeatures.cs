using System.Globalization;
using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;

namespace Ionweave.Formats.Features;

/// <summary>Gathers features from XML, which lists its samples first and refers to them by id. Times are in seconds.</summary>
internal sealed class XmlFeatures(XmlInput xml) : IDisposable
{
    private readonly FeatureList features = new(xml.File);
    private readonly Dictionary<string, int> sampleOfId = [];
    private readonly List<string> names = [];
    private IntensityStore? store;
    private float[] row = [];
    private int count;

    public int SampleCount => names.Count;

    /// <param name="name">A path stands for its file's name.</param>
    public void AddSample(string id, string? name)
    {
        if (store is not null || !sampleOfId.TryAdd(id, names.Count))
            throw xml.Error($"the sample {InputException.Quote(id)} is listed twice, or after a feature. Export the file again.");
        names.Add(name?[(name.LastIndexOfAny(['/', '\\']) + 1)..] is { Length: > 0 } known ? known : $"sample_{names.Count + 1}");
    }

    /// <summary>For the feature that is added next. Of two peaks in one sample, the larger is kept.</summary>
    public void SetIntensity(string? sampleId, double intensity)
    {
        Start();
        if (!sampleOfId.TryGetValue(sampleId ?? "", out var sample))
            throw xml.Error($"the sample {InputException.Quote(sampleId)} is not among those that the file lists. Export the file again.");
        row[sample] = (float)Math.Clamp(intensity, row[sample], float.MaxValue);
    }

    public void Add(int line, string? id, double? mz, double? seconds, Extent? extent = null)
    {
        count++;
        id ??= count.ToString(CultureInfo.InvariantCulture);
        if (mz is { } mass)
        {
            features.Add(new FeatureRow(line, id, mass, seconds ?? double.NaN), extent);
            Start().Add(row);
        }
        else
        {
            features.Incomplete.Add(line, id, "m/z");
        }

        Array.Clear(row);
    }

    public FeatureFile Finish(string format, FeatureSettings settings)
    {
        xml.Finish();
        var chosen = SampleColumns.Matching(
            xml.File,
            new Header([.. names]),
            [.. Enumerable.Range(0, names.Count)],
            settings.SampleColumns
        );
        var claim = new TimeClaim(TimeUnit.Seconds, $"as {format} has them");
        return features.Finish(format, settings, claim, Array.ConvertAll(chosen, sample => names[sample]), Start().Drain(chosen));
    }

    public void Dispose() => store?.Dispose();

    private IntensityStore Start()
    {
        if (store is null)
        {
            store = new IntensityStore(xml.File.Path, names.Count);
            row = new float[names.Count];
        }
        return store;
    }
}
