namespace Ionweave.Formats;

/// <summary>A row of a database or a feature table that is not used.</summary>
internal sealed record SkippedRow(string Path, int Line, string Id, string Name, string Formula, string Reason);
