using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Ionweave.Cli;

/// <summary>The parser's help with its options sorted under headings. Those that have no heading are the common ones.</summary>
internal sealed partial class GroupedHelp(SynchronousCommandLineAction plain) : SynchronousCommandLineAction
{
    public const string Running = "Running the job";

    private static readonly ConditionalWeakTable<Option, string> Headings = [];

    public override bool ClearsParseErrors => true;

    // A row may wrap onto further lines, which are indented more deeply.
    [GeneratedRegex(@"^(?=  -)", RegexOptions.Multiline)]
    private static partial Regex RowStart { get; }

    public static void Install(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new GroupedHelp((SynchronousCommandLineAction)help.Action!);
    }

    /// <summary>Headings appear in the order of their first option.</summary>
    public static Option[] Under(string heading, params Option[] options)
    {
        Array.ForEach(options, option => Headings.AddOrUpdate(option, heading));
        return options;
    }

    public override int Invoke(ParseResult parseResult)
    {
        var options = parseResult.CommandResult.Command.Options;
        if (!options.Any(option => Headings.TryGetValue(option, out _)))
            return plain.Invoke(parseResult);

        var output = parseResult.InvocationConfiguration.Output;
        using var text = new StringWriter();
        parseResult.InvocationConfiguration.Output = text;
        var status = plain.Invoke(parseResult);
        var parts = RowStart.Split(text.ToString());
        output.Write(parts[0][..(parts[0].TrimEnd().LastIndexOf('\n') + 1)]);
        foreach (var group in parts.Skip(1).GroupBy(HeadingOf).OrderBy(group => group.Key is not null))
            output.WriteLine(string.Join(output.NewLine, [$"{group.Key ?? "Common options"}:", .. group.Select(row => row.TrimEnd()), ""]));
        return status;

        string? HeadingOf(string row) =>
            row.Trim().Split("  ")[0].Split(' ', ',') is var words
            && options.FirstOrDefault(option => words.Contains(option.Name)) is { } own
            && Headings.TryGetValue(own, out var heading)
                ? heading
                : null;
    }
}
