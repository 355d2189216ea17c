using System.Text.RegularExpressions;
using Ionweave.Inference.Data;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference;

/// <summary>The layers within Inference, as docs/architecture.md lists them.</summary>
public class FolderReferenceTests
{
    private static readonly string[][] Layers =
    [
        ["Numerics", "Data"],
        ["Diagnostics", "Matching", "Sharding", "Retention", "Reactions", "Spectra"],
        ["Models", "Cliques", "Cohorts", "Mrm"],
        ["Studies"],
        ["Api"],
    ];

    private static readonly Lazy<HashSet<(string From, string To)>> Uses = new(FindUses);

    [Fact]
    public void Folder_UsesNoLayerAboveItsOwn()
    {
        Assert.Contains(("Models.Joint.Trees", "Data"), Uses.Value);
        Assert.All(Uses.Value, use => Assert.InRange(LayerOf(use.To), 0, LayerOf(use.From)));

        static int LayerOf(string folder) => Array.FindIndex(Layers, layer => layer.Contains(folder.Split('.')[0]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Folders_FormNoCycle(int depth)
    {
        var left = Uses.Value.Select(use => (From: Cut(use.From), To: Cut(use.To))).Where(use => use.From != use.To).ToHashSet();

        // Whatever uses nothing, or is used by nothing, is on no cycle.
        var before = int.MaxValue;
        while (left.Count < before)
        {
            before = left.Count;
            left = [.. left.Where(use => left.Any(next => next.From == use.To) && left.Any(last => last.To == use.From))];
        }

        Assert.Equal("", string.Join(", ", left));

        string Cut(string folder) => string.Join('.', folder.Split('.').Take(depth));
    }

    /// <summary>A file uses a folder if it names one of its types, and sees it by a using, by a qualified name or from below.</summary>
    private static HashSet<(string, string)> FindUses()
    {
        const string Root = "Ionweave.Inference.";
        var source = Path.Combine(SharedData.Repository, "src", "Inference");
        var types = typeof(Study)
            .Assembly.GetTypes()
            .Where(type => !type.IsNested && type.Namespace?.StartsWith(Root, StringComparison.Ordinal) == true)
            .ToLookup(type => type.Namespace[Root.Length..], type => type.Name.Split('`')[0]);
        var uses = new HashSet<(string, string)>();
        foreach (var path in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories))
        {
            var folder = Path.GetRelativePath(source, Path.GetDirectoryName(path)).Replace(Path.DirectorySeparatorChar, '.');
            var code = Regex.Replace(File.ReadAllText(path), "//.*|\".*\"", "");
            var words = Regex.Matches(code, @"\w+").Select(word => word.Value).ToHashSet();
            Assert.Contains($"namespace {Root}{folder};", code);
            foreach (var other in types.Where(other => other.Key != folder))
            {
                var isBelow = folder.StartsWith(other.Key + ".", StringComparison.Ordinal);
                if (
                    code.Contains($"using {Root}{other.Key};")
                    || other.Any(name => words.Contains(name) && (isBelow || code.Contains($"{other.Key.Split('.')[^1]}.{name}")))
                )
                {
                    uses.Add((folder, other.Key));
                }
            }
        }

        return uses;
    }
}
