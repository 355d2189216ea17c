using System.Text.RegularExpressions;
using Ionweave.Cli;
using Ionweave.Cli.Annotate;
using Ionweave.Cli.Display;

namespace Ionweave.Tests.Cli;

public class HelpTests
{
    [Theory]
    [InlineData("annotate")]
    [InlineData("converge")]
    [InlineData("benchmark")]
    [InlineData("cliques")]
    [InlineData("mrm design")]
    public async Task Options_StandUnderHeadings_WithTheFewCommonOnesFirst(string command)
    {
        var groups = await GroupsAsync(command);
        Assert.Equal("Common options", groups[0].Heading);
        Assert.Contains("--out", groups[0].Flags);
        Assert.InRange(groups[0].Flags.Length, 3, 12);
        Assert.All(groups, group => Assert.InRange(group.Flags.Length, 1, 16));
        Assert.Distinct(groups.Select(group => group.Heading));
        Assert.Contains("--overwrite", groups.Single(group => group.Heading == GroupedHelp.Running).Flags);
    }

    [Fact]
    public async Task EveryOptionOfAnnotate_IsShownOnce()
    {
        var command = new AnnotateCommand(new Terminal(TextWriter.Null, TextWriter.Null, isWatched: false));
        Assert.Equal(
            command.Options.Select(option => option.Name).Concat(["--help", "--settings"]).Order(),
            (await GroupsAsync("annotate")).SelectMany(group => group.Flags).Order()
        );
    }

    private static async Task<(string Heading, string[] Flags)[]> GroupsAsync(string command)
    {
        using var help = new StringWriter { NewLine = "\n" };
        Assert.Equal(0, await Application.RunAsync([.. command.Split(' '), "--help"], new Terminal(help, help, isWatched: false)));
        return
        [
            .. help.ToString()
                .Split("\n\n")
                .Select(block =>
                    (
                        Heading: block.Split(':')[0],
                        Flags: Regex.Matches(block, @"(?m)^  (?:-\S+, )*(--[\w-]+)").Select(match => match.Groups[1].Value).ToArray()
                    )
                )
                .Where(group => group.Flags.Length > 0),
        ];
    }
}
