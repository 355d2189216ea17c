namespace Ionweave.Formats.Features;

/// <summary>Why a column is not read as a sample.</summary>
internal enum NoSample
{
    /// <summary>Its name is known, or the header marks other columns as the samples.</summary>
    Descriptor,
    Empty,
    Text,
    Id,

    /// <summary>A bound or another version of the m/z or the time.</summary>
    Position,
    Count,
    Statistic,
    Property,

    /// <summary>Of the samples beside it.</summary>
    Summary,
}

/// <param name="Name">For a column without one, its number.</param>
internal sealed record UnusedColumn(string Name, NoSample Reason);
