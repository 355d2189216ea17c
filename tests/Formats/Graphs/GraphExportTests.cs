using System.Text.Json.Nodes;
using System.Xml.Linq;
using Ionweave.Formats.Graphs;
using Ionweave.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Ionweave.Tests.Formats.Graphs;

public sealed class GraphExportTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Layout_HidesNoNode_AndKeepsNeighboursNear()
    {
        // Twenty rings of ten, and thirty nodes without an edge.
        (int A, int B)[] edges = [.. Enumerable.Range(0, 200).Select(node => (node, (node + 20) % 200))];
        var at = GraphLayout.Of(230, edges);
        Assert.Distinct(at);
        Assert.Equal(at, GraphLayout.Of(230, edges));
        Assert.True(edges.Average(edge => Distance(edge.A, edge.B)) < edges.Average(edge => Distance(edge.A, edge.A + 1)) / 4);
        Assert.Empty(GraphLayout.Of(0, []));

        double Distance(int a, int b) => double.Hypot(at[a].X - at[b].X, at[a].Y - at[b].Y);
    }

    [Fact]
    public async Task GroupsOfTheSheet_AreCompared_InTheTableAndBothGraphs()
    {
        // Glucose and caffeine go together in one group and against each other in the other. Blanks and a small group take no part.
        var random = new Random(1);
        string[] groups =
        [
            .. Enumerable.Repeat("wild type", 12),
            .. Enumerable.Repeat("<ko>", 12),
            "few",
            "few",
            .. Enumerable.Repeat("blank", 6),
        ];
        var level = Array.ConvertAll(groups, _ => Normal.Sample(random, 0, 1));
        var table =
            $"id,mz,rt_seconds,{string.Join(',', groups.Select((_, s) => $"s{s}"))}\n"
            + Row("glucose,181.07066,100", s => level[s])
            + Row("caffeine,195.08765,200", s => (groups[s] == "<ko>" ? -level[s] : level[s]) + Normal.Sample(random, 0, 0.2))
            + Row("phe,166.08626,300", _ => Normal.Sample(random, 0, 1))
            + Row("tyr,182.08117,400", _ => Normal.Sample(random, 0, 1));
        var sheet = space.Write("s.csv", "sample,group\n" + string.Concat(groups.Select((group, s) => $"s{s},{group}\n")));
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--db",
            space.Write("db.csv", "formula\nC6H12O6\nC8H10N4O2\nC9H11NO2\nC9H11NO3\n"),
            "--samples",
            sheet
        );

        Assert.Contains("1 of 6 correlations differ between 2 groups at q <= 0.05; too few samples in \"few\"", outcome.Messages);
        var rows = outcome.Rows(DifferenceTable.FileName);
        var found = Assert.Single(rows, row => row["differs"] == "TRUE");
        Assert.Equal(["caffeine", "glucose"], new[] { found["feature_id_1"], found["feature_id_2"] }.Order());
        Assert.True(found.Number("correlation_in_wild type") > 0.9 && found.Number("correlation_in_<ko>") < -0.9);
        Assert.Contains(rows, row => row["reaction"] != "" && row.Number("q_value") > 0.05);

        var elements = JsonNode.Parse(File.ReadAllText($"{outcome.Folder}/network.cyjs"))["elements"];
        var edge = Assert.Single(elements["edges"].AsArray(), item => (bool)item["data"]["differs"])["data"];
        Assert.Equal(("difference only", found.Number("q_value")), ((string)edge["overlay"], (double)edge["difference_q_value"]));
        var nodes = elements["nodes"].AsArray();
        Assert.Distinct(nodes.Select(node => ((int)node["position"]["x"], (int)node["position"]["y"])));
        Assert.All(nodes, node => Assert.Equal((string)node["data"]["id"], (string)node["data"]["value"]));
        var key = XDocument
            .Load($"{outcome.Folder}/network.graphml")
            .Descendants()
            .Single(item => (string)item.Attribute("attr.name") == "correlation_in_<ko>");
        Assert.Matches(@"^\w+$", (string)key.Attribute("id"));
        Assert.Contains("Benjamini Y", File.ReadAllText($"{outcome.Folder}/report.html"));

        string Row(string start, Func<int, double> log) =>
            $"{start},{string.Join(',', groups.Select((_, s) => (int)(1e5 * Math.Exp(log(s)))))}\n";
    }
}
