using System.Text.Json.Nodes;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>A unit of the model that shows what it learned in <c>run.json</c>.</summary>
internal interface IDescribed
{
    void Describe(LearnedValues values, Study study);
}

/// <summary>Learned values by name: single numbers, and tables to which several units may add a column.</summary>
internal sealed class LearnedValues
{
    public JsonObject Json { get; } = [];

    public static JsonNode? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 4) : null;

    public void Set(string name, double value) => Json[name] = Rounded(value);

    public void ByIntensity(string column, double[] curve) => Column("by_intensity", column, curve);

    public void Column(string table, string column, IEnumerable<double> cells) => Column(table, column, cells.Select(Rounded));

    public void Column(string table, string column, IEnumerable<JsonNode?> cells)
    {
        Json[table] ??= new JsonArray();
        var rows = Json[table]!.AsArray();
        foreach (var (row, cell) in cells.Index())
        {
            if (row == rows.Count)
                rows.Add(new JsonObject());
            rows[row]![column] = cell;
        }
    }
}
