using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Reactions;

namespace Ionweave.Formats.Reactions;

internal static class ConnectionTable
{
    /// <param name="ids">Of each peak's feature.</param>
    public static void Write(
        Stream stream,
        List<PeakConnection> connections,
        string[] ids,
        CandidateTable candidates,
        IBiochemistry biochemistry
    )
    {
        using var writer = new TableWriter(stream, ["feature_id_1", "feature_id_2", "formula_1", "formula_2", "reaction", "probability"]);
        foreach (var (firstPeak, secondPeak, firstFormula, secondFormula, probability) in connections)
        {
            var first = candidates[firstFormula].Formula;
            var second = candidates[secondFormula].Formula;
            writer.Text(ids[firstPeak]).Text(ids[secondPeak]).Text(first.ToString()).Text(second.ToString());
            writer.Text(biochemistry.Describe(first, second)).Number(probability, 4).EndRow();
        }
    }
}
