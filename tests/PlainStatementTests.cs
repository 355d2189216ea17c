using System.Text.RegularExpressions;
using Ionweave.Tests.Support;

namespace Ionweave.Tests;

/// <summary>The rules of style that CSharpier cannot enforce.</summary>
public partial class PlainStatementTests
{
    private const int MaxColumns = 140;

    [Fact]
    public void Sources_HaveShortLines_AndOneAssignmentToAStatement()
    {
        var faults = (
            from folder in (string[])["src", "tests", "bench", "examples"]
            from path in Directory.EnumerateFiles(Path.Combine(SharedData.Repository, folder), "*.cs", SearchOption.AllDirectories)
            from line in FaultyLines(File.ReadAllText(path))
            select $"{Path.GetRelativePath(SharedData.Repository, path)}:{line}"
        ).ToArray();
        Assert.True(faults.Length == 0, $"Over {MaxColumns} columns, or more than one assignment:\n{string.Join('\n', faults)}");
    }

    [Theory]
    [InlineData("(a, b) = (x, y);", true)]
    [InlineData("var (a, b) = (F(x, 1), y[0]);", true)]
    [InlineData("(a, b) = (\n    b,\n    a + b\n);", true)]
    [InlineData("a = b = c;", true)]
    [InlineData("var a = b[F(i) + 1].C =\n    d;", true)]
    [InlineData("(a[i], a[j - 1]) = (a[j - 1], a[i]);", false)]
    [InlineData("var (a, b) = Split(x, y);", false)]
    [InlineData("var (a, b) = (x ?? y).Split(1, 2);", false)]
    [InlineData("a = b == c; f = x => y; g = new G { H = 1, I = 2 };", false)]
    [InlineData("a = \"b = c = d\"; // e = f = g", false)]
    public void Assignments_AreToldApart(string code, bool isFaulty) => Assert.Equal(isFaulty, FaultyLines(code).Any());

    [Fact]
    public void Columns_AreCountedInCharacters() =>
        Assert.Equal([2], FaultyLines($"{new string('≤', MaxColumns)}\n{new string('x', MaxColumns + 1)}"));

    private static IEnumerable<int> FaultyLines(string source)
    {
        var code = TextOrComment.Replace(source, text => "_" + new string('\n', text.ValueSpan.Count('\n')));
        var assignments = Chain.Matches(code).Concat(Tuples.Matches(code).Where(match => !IsSwap(match)));
        return source
            .Split('\n')
            .Index()
            .Where(line => line.Item.Length > MaxColumns)
            .Select(line => line.Index + 1)
            .Union(assignments.Select(match => code.AsSpan(0, match.Index).Count('\n') + 1));

        static bool IsSwap(Match match) =>
            Items(match, "left") is [var first, var second] && Items(match, "right").SequenceEqual([second, first]);

        static string[] Items(Match match, string side) => [.. match.Groups[side].Captures.Select(item => item.Value.Trim())];
    }

    [GeneratedRegex(@"(""{3,})[\s\S]*?\1|@""(?:[^""]|"""")*""|""(?:[^""\\\n]|\\.)*""|'(?:[^'\\\n]|\\.)'|//.*")]
    private static partial Regex TextOrComment { get; }

    [GeneratedRegex(@" =\s+(?:[\w.]|\[[^=;\n]*\])+ =\s")]
    private static partial Regex Chain { get; }

    // One item of a tuple: anything up to a comma that is outside all brackets.
    private const string Item = @"(?>(?:[^][(){},;]|(?<open>[[({])|(?<-open>[])}])|(?(open),|(?!)))+)(?(open)(?!))";

    [GeneratedRegex($@"\((?<left>{Item})(?:,(?<left>{Item}))+\) =\s+\((?<right>{Item})(?:,(?<right>{Item}))+\)\s*[;,)]")]
    private static partial Regex Tuples { get; }
}
