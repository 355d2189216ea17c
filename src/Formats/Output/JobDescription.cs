using System.Text.Json;

namespace Ionweave.Formats.Output;

/// <summary>The lines that tell a job from any other, each as "what: value", with a mark after a value that nobody chose.</summary>
internal sealed class JobDescription
{
    public const string VersionKey = "the version of Ionweave";
    public const string DefaultMark = " (default)";

    private static readonly Version FirstToMarkDefaults = new(0, 4, 0);

    private readonly Dictionary<string, string> values = [];
    private readonly HashSet<string> marked = [];

    public JobDescription(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            if (line.Split(':', 2) is not [var key, var value])
                continue;
            if (value.EndsWith(DefaultMark, StringComparison.Ordinal) && marked.Add(key))
                value = value[..^DefaultMark.Length];

            // The first releases wrote texts without quotes, and switches with a capital.
            values[key] = bool.TryParse(value, out var isOn) ? (isOn ? "true" : "false") : value.Trim().Trim('"');
        }

        // Up to 0.3.0, simulate stored no version.
        Release = values.Remove(VersionKey, out var text) && Version.TryParse(text, out var release) ? release : new Version(0, 3, 0);
    }

    public Version Release { get; }

    public bool HasCommand => values.ContainsKey("command");

    public static string InputLine(string role, IEnumerable<string> hashes, bool isBuiltIn) =>
        isBuiltIn ? $"the built-in {role}: {string.Join(' ', hashes)}{DefaultMark}" : $"the {role} file: {string.Join(' ', hashes)}";

    /// <summary>Those settings of a <c>run.json</c> that were no defaults. A default that was edited since is a choice.</summary>
    public static IEnumerable<JsonProperty> ChosenSettings(JsonElement run, JsonElement settings)
    {
        var hasDefaults = run.TryGetProperty("defaults", out var stored) && stored.ValueKind == JsonValueKind.Object;
        HashSet<string> defaults = hasDefaults ? [.. stored.EnumerateObject().Select(Line)] : [];
        var job = new JobDescription([
            $"command: {run.GetProperty("command")}",
            $"{VersionKey}: {run.GetProperty("version")}",
            .. settings.EnumerateObject().Select(Line).Select(line => defaults.Contains(line) ? line + DefaultMark : line),
        ]);
        return settings.EnumerateObject().Where(setting => !job.IsDefault(Flag(setting)));

        static string Flag(JsonProperty setting) => $"--{setting.Name.Replace('_', '-')}";
        static string Line(JsonProperty setting) => $"{Flag(setting)}: {setting.Value}";
    }

    public bool IsDefault(string key) =>
        Release >= FirstToMarkDefaults ? marked.Contains(key) : values.ContainsKey(key) && PastDefaults.Holds(values, key);

    /// <summary>The keys that differ. Between releases, a default stands for any other default, and for a key that is absent.</summary>
    public string[] Differences(JobDescription other) =>
        [
            .. values
                .Keys.Union(other.values.Keys)
                .Where(key => values.GetValueOrDefault(key) != other.values.GetValueOrDefault(key))
                .Where(key => Release == other.Release || IsChosen(key) || other.IsChosen(key)),
        ];

    public bool IsSame(JobDescription other) => Release == other.Release && Differences(other).Length == 0;

    private bool IsChosen(string key) => values.ContainsKey(key) && !IsDefault(key);
}
