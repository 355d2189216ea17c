using System.Text.Json;
using Ionweave.Formats.Output;

namespace Ionweave.Reports.Toolkit;

/// <summary>Writes the columns of tables and plots. A null array is left out.</summary>
internal static class JsonArrays
{
    private const int MaxPendingBytes = 1 << 16;

    /// <summary>NaN becomes null, and an infinity the text that JavaScript reads as one.</summary>
    /// <param name="decimals">Null for the seven digits of a float.</param>
    public static void WriteNumbers(this Utf8JsonWriter json, string name, double[]? values, int? decimals = null)
    {
        if (values is null)
            return;
        Span<char> buffer = stackalloc char[TableWriter.MaxNumberLength];
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            if (double.IsNaN(value))
                json.WriteNullValue();
            else if (!float.IsFinite((float)value))
                json.WriteStringValue(value > 0 ? "Infinity" : "-Infinity");
            else if (value == (int)value)
                json.WriteNumberValue((int)value);
            else if (decimals is { } places)
                json.WriteRawValue(TableWriter.Format(value, places, buffer), skipInputValidation: true);
            else
                json.WriteNumberValue((float)value);
            Drain(json);
        }

        json.WriteEndArray();
    }

    public static void WriteIndices(this Utf8JsonWriter json, string name, int[]? values)
    {
        if (values is null)
            return;
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteNumberValue(value);
            Drain(json);
        }

        json.WriteEndArray();
    }

    /// <summary>Each distinct text is written once, which keeps the page small and lets a search test it once.</summary>
    public static void WriteTexts(this Utf8JsonWriter json, string name, string[]? values)
    {
        if (values is null)
            return;
        var codeOf = new Dictionary<string, int>();
        var codes = new int[values.Length];
        json.WriteStartObject(name);
        json.WriteStartArray("distinct");
        for (var i = 0; i < values.Length; i++)
        {
            if (codeOf.TryGetValue(values[i], out codes[i]))
                continue;
            codes[i] = codeOf.Count;
            codeOf.Add(values[i], codes[i]);
            json.WriteStringValue(values[i]);
            Drain(json);
        }

        json.WriteEndArray();
        json.WriteIndices("codes", codes);
        json.WriteEndObject();
    }

    private static void Drain(Utf8JsonWriter json)
    {
        if (json.BytesPending > MaxPendingBytes)
            json.Flush();
    }
}
