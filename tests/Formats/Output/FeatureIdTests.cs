using System.Text.Json.Nodes;
using System.Xml.Linq;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class FeatureIdTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Spellings_AreDistinct_NeedNoFurtherChange_AndLeavePlainIdsAlone()
    {
        var random = new Random(1);
        string[] ids =
        [
            .. Enumerable.Range(0, 5000).Select(_ => random.GetString("='\"a \t\n~2-\uFFFE", random.Next(1, 5)).Trim()).Distinct(),
        ];
        var spelt = FeatureIds.Spell(ids);
        Assert.Distinct(spelt);
        Assert.Equal(spelt, FeatureIds.Spell(spelt));
        Assert.All(spelt, id => Assert.Equal(id, MzTabLines.Whole(id)));
        Assert.Equal(["F1", "-3", "5'-AMP", "é🧪"], FeatureIds.Spell(["F1", "-3", "5'-AMP", "é🧪"]));
    }

    [Fact]
    public async Task AwkwardIds_GetAWarning_AndOneSpellingInEveryFile()
    {
        string[] given = ["@a", "'@a", "b\tc", "b c", "null", "d\uFFFFe"];
        string[] spelt = ["'@a~2", "'@a", "b c~2", "b c", "'null", "d e"];
        double[] mz = [181.07066, 195.08765, 147.07642, 148.06043, 166.08626, 182.08117];
        var table = space.Write(
            "t.csv",
            "id,mz,rt_seconds,a\n" + string.Concat(given.Select((id, i) => $"\"{id}\",{mz[i]},{100 + i},{9 - i}000\n"))
        );
        var outcome = await space.RunAsync("annotate", table, "--polarity", "positive", "--model", "mass");

        Assert.Contains("4 ids would be misread", outcome.Messages);
        Assert.Equal(["@a", "'@a~2"], outcome.Run["respelt_ids"][0].AsArray().Select(id => (string)id));
        Assert.Equal(spelt, outcome.Rows("features.tsv").Select(row => row["feature_id"]));
        Assert.Equal(spelt, FeatureReader.Read(InputFile.Open($"{outcome.Folder}/results.mztab")).Table.Ids);
        var data = XDocument.Load($"{outcome.Folder}/network.graphml").Descendants();
        Assert.Equal(spelt, data.Where(item => (string)item.Attribute("key") == "feature_id").Select(item => item.Value));
        var nodes = JsonNode.Parse(File.ReadAllText($"{outcome.Folder}/network.cyjs"))["elements"]["nodes"].AsArray();
        Assert.Equal(spelt, nodes.Select(node => (string)node["data"]["feature_id"]));
    }

    [Theory]
    [InlineData("@a")]
    [InlineData("'@a~2")]
    public async Task FileOfEdges_MayUseEitherSpelling(string id)
    {
        var table = space.Write("t.csv", "id,mz,rt_seconds,a\n@a,181.0707,100,900\n'@a,300.1,100,50\nb,203.0526,100,400\n");
        var edges = space.Write("e.csv", $"id1,id2,cosine\n{id},b,0.99\n");
        var rows = (await space.RunAsync("cliques", table, "--edges", edges, "--polarity", "positive")).Rows("cliques.tsv");
        var cliques = rows.DistinctBy(row => row["feature_id"]).ToDictionary(row => row["feature_id"], row => row["clique"]);
        Assert.Equal(cliques["b"], cliques["'@a~2"]);
        Assert.NotEqual(cliques["b"], cliques["'@a"]);
    }
}
