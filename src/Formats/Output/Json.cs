using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ionweave.Formats.Output;

internal static class Json
{
    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];

    public static JsonNode? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 4) : null;

    public static void Write(Stream stream, JsonNode node)
    {
        using var writer = new Utf8JsonWriter(
            stream,
            new JsonWriterOptions
            {
                Indented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        );
        node.WriteTo(writer);
    }
}
