using Ionweave.Chemistry;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary><see cref="TableSettings"/> in numbers and texts, as a task can carry them. Null is what the user left unsaid.</summary>
internal sealed record TableRecipe(
    string? RtUnit,
    string[] SampleColumns,
    string? IdColumn,
    string? MzColumn,
    string? RtColumn,
    string? PolarityColumn,
    string? Masses,
    string? Layout,
    string? Intensities,
    string? Encoding,
    string? Delimiter,
    string? DecimalMark,
    string? Sheet,
    string? Polarity
)
{
    public static TableRecipe Of(TableSettings settings)
    {
        var (features, text, _) = settings;
        return new TableRecipe(
            features.RtUnit?.ToString(),
            features.SampleColumns,
            features.IdColumn,
            features.MzColumn,
            features.RtColumn,
            features.PolarityColumn,
            features.Masses?.ToString(),
            features.Layout?.Name,
            features.Intensities,
            text.Encoding?.WebName,
            text.Delimiter?.ToString(),
            text.DecimalMark?.ToString(),
            text.Sheet,
            settings.Polarity?.ToString()
        );
    }

    public TableSettings ToSettings()
    {
        var features = new FeatureSettings
        {
            RtUnit = Parse<TimeUnit>(RtUnit),
            SampleColumns = SampleColumns,
            IdColumn = IdColumn,
            MzColumn = MzColumn,
            RtColumn = RtColumn,
            PolarityColumn = PolarityColumn,
            Masses = Parse<MassKind>(Masses),
            Layout = FeatureLayouts.All.FirstOrDefault(known => known.Name == Layout),
            Intensities = Intensities,
        };
        var text = new TextSettings(Encoding is null ? null : Encodings.Named(Encoding), Delimiter?[0], DecimalMark?[0], Sheet);
        return new TableSettings(features, text, []) { Polarity = Parse<Polarity>(Polarity) };
    }

    private static T? Parse<T>(string? name)
        where T : struct, Enum => name is null ? null : Enum.Parse<T>(name);
}
