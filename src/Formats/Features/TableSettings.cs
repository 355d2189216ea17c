using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Output;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>What the user said about a feature table, in place of a guess.</summary>
/// <param name="Given">The rarer flags, of which only those that were given are recorded.</param>
internal sealed record TableSettings(FeatureSettings Features, TextSettings Text, Setting[] Given)
{
    public TimeUnit? RtUnit => Features.RtUnit;

    public string[] SampleColumns => Features.SampleColumns;

    /// <summary>Null to read a table as it stands, with any rows of both polarities and any neutral masses.</summary>
    public Polarity? Polarity { get; init; }

    public FeatureFile Read(InputFile file)
    {
        file.Settings = Text;
        var features = FeatureReader.Read(file, Features);
        return FeatureIds.Respell(Polarity is { } mode ? OneMode.Of(file, features, mode, DatabaseReader.CommonFormulas) : features, file);
    }

    /// <param name="unit">The unit that the times were read in.</param>
    public Setting[] Describe(TimeUnit? unit) =>
        [new("rt_unit", unit is { } known ? TimeColumn.Symbol(known) : null), Setting.List("sample_columns", SampleColumns), .. Given];
}
