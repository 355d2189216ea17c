using Ionweave.Inference.Data;

namespace Ionweave.Formats.Features;

internal enum GivenTimes
{
    None,

    /// <summary>As for direct infusion.</summary>
    AllZero,
    Real,
}

/// <summary>A feature table, with what was understood of its file.</summary>
internal sealed record FeatureFile(FeatureTable Table, string Layout, TimeUnit Unit, string UnitBasis)
{
    public GivenTimes Times { get; init; } = GivenTimes.Real;

    public FeatureBounds? Bounds { get; init; }

    /// <summary>The other file of a table that comes in two.</summary>
    public InputSource? Companion { get; init; }

    /// <summary>The names of the columns that were read as <c>id</c>, <c>mz</c> and <c>rt</c>.</summary>
    public (string Role, string Name)[] Columns { get; init; } = [];

    public string[] IgnoredColumns { get; init; } = [];
}

/// <summary>Where each feature starts and ends, by row of the table, with NaN for what the file does not say.</summary>
internal sealed record FeatureBounds(double[] MzMin, double[] MzMax, double[] RtMinSeconds, double[] RtMaxSeconds);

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

    public FeatureLayout? Layout { get; init; }

    /// <summary>The path of a second table, which holds the intensities under the same ids.</summary>
    public string? Intensities { get; init; }
}
