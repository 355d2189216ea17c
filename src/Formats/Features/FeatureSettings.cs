namespace Ionweave.Formats.Features;

/// <summary>The user's word on a feature table. What is null or empty is detected.</summary>
internal sealed record FeatureSettings
{
    /// <summary>As a column's name, says that there is no such column.</summary>
    public const string NoColumn = "none";

    public TimeUnit? RtUnit { get; init; }

    /// <summary>Names with * and ? as wildcards.</summary>
    public string[] SampleColumns { get; init; } = [];

    public string? IdColumn { get; init; }

    public string? MzColumn { get; init; }

    public string? RtColumn { get; init; }

    public string? PolarityColumn { get; init; }

    public MassKind? Masses { get; init; }

    public FeatureLayout? Layout { get; init; }

    /// <summary>The path of a second table, which holds the intensities under the same ids.</summary>
    public string? Intensities { get; init; }
}
