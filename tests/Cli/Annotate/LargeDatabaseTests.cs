using Ionweave.Tests.Support;

namespace Ionweave.Tests.Cli.Annotate;

public sealed class LargeDatabaseTests : IDisposable
{
    private const int Rows = 5000;

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public async Task ItIsReadInTasks_AndGivesTheTablesOfTheSameRowsWithoutTheirNotes()
    {
        var small = await space.AnnotateExampleAsync("--model", "mass", "--db", Database("small.tsv", noteLength: 0));
        var large = await space.AnnotateExampleAsync("--model", "mass", "--db", Database("large.tsv", noteLength: 1000));

        Assert.Equal((false, true), (WasReadInTasks(small), WasReadInTasks(large)));
        Assert.NotEmpty(small.Beliefs);
        Assert.Equal(small.Tables, large.Tables);

        static bool WasReadInTasks(Outcome job) => job.Run["timings"]["stages"].AsArray().Any(stage => (string)stage["name"] == "database");
    }

    [Fact]
    public async Task FaultInALatePart_IsNamedByItsLineInTheFile()
    {
        var path = Database("large.tsv", noteLength: 1000);
        File.AppendAllText(path, "last\tCH4\thigh\t\n");

        var outcome = await space.TryAsync("annotate", Workspace.Example, "--polarity", "positive", "--db", path);

        Assert.Equal(2, outcome.Status);
        Assert.Contains($"large.tsv, line {Rows + 2}: \"high\" under \"prior\" is not a number", outcome.Messages);
    }

    private string Database(string name, int noteLength)
    {
        var rows = Enumerable
            .Range(0, Rows)
            .Select(i => $"M{i}\tC{5 + (i % 20)}H{6 + (i / 20 % 25)}NO{1 + (i / 500)}\t1\t{new string('x', noteLength)}\n");
        return space.Write(name, string.Concat(rows.Prepend("id\tformula\tprior\tnote\n")));
    }
}
