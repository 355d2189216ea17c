using System.Text.Json.Nodes;

namespace Ionweave.Formats.Output;

/// <summary>An option that the results depend on, with every default filled in.</summary>
/// <param name="Name">The flag without its dashes, and with underscores: <c>flat_prior</c>.</param>
/// <param name="Value">Null where the flag was left to be detected; an array where it may be repeated.</param>
/// <param name="IsDefault">Whether the command line left it unsaid.</param>
internal readonly record struct Setting(string Name, JsonNode? Value, bool IsDefault = false)
{
    public string Line => $"{Flag}: {Value?.ToJsonString()}{(IsDefault ? JobDescription.DefaultMark : "")}";

    public string Flag => $"--{Name.Replace('_', '-')}";

    public string Shown =>
        (Value is JsonArray items ? string.Join(", ", items) : Value?.ToString()) is { Length: > 0 } text ? text : "not set";

    public static Setting Of<T>(string name, T value)
        where T : struct, Enum => new(name, Words.Lower(value));

    public static Setting List(string name, IEnumerable<string> values) => new(name, Json.List(values, value => value));
}
