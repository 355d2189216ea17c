namespace Ionweave.Formats.Output;

/// <summary>Ends a command successfully, because an earlier release has finished the same job in its folder.</summary>
internal sealed class ResultsKeptException(string message) : Exception(message);
