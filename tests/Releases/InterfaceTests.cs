using System.Reflection;
using Ionweave.Cli;
using Ionweave.Cli.Display;

namespace Ionweave.Tests.Releases;

/// <summary>The commands, flags and public types of each release are all still there. More may be added.</summary>
public class InterfaceTests
{
    public static TheoryData<string> Releases => [.. ReleasedFolders.Releases];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task EveryFlag_KeepsItsAliasesAndValues_AndNoneBecomesRequired(string release)
    {
        var sections = File.ReadAllText(Path.Combine(ReleasedFolders.RootOf(release), "help.txt"))
            .Split("# ", StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(12, sections.Length);
        foreach (var lines in sections.Select(section => section.TrimEnd().Split('\n')))
        {
            using var help = new StringWriter();
            Assert.Equal(0, await Application.RunAsync([.. lines[0].Split(' '), "--help"], new Terminal(help, help, isWatched: false)));
            Assert.Contains($" {lines[0]} ", help.ToString().Split("Usage:")[1].Split("Options:")[0]);
            var now = help.ToString().Split('\n').Where(line => line.StartsWith("  -", StringComparison.Ordinal));
            string[] today = [.. now.Select(line => line.Trim().Split("  ")[0])];
            string[] then = [.. lines.Where(line => line[0] == '-')];
            Assert.Empty(Uses(lines[0], then).Except(Uses(lines[0], today)));
            Assert.All(Required(today), names => Assert.Contains(Required(then), old => old.Intersect(names).Any()));
        }

        static IEnumerable<string[]> Required(string[] flags) => flags.Where(flag => flag.Contains("(REQUIRED)")).Select(Names);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void EveryPublicMember_KeepsItsSignature(string release)
    {
        var released = File.ReadAllLines(Path.Combine(ReleasedFolders.RootOf(release), "public.txt"));
        Assert.NotEmpty(released);
        Assert.Empty(released.Except(PublicMembers(Assembly.Load("Ionweave.Chemistry"), Assembly.Load("Ionweave.Inference"))));
    }

    private static string[] Names(string flag) => flag.Split(" <")[0].Split(", ");

    /// <summary>Each name of each flag: alone if it is a switch, and otherwise with a value and with each of its choices.</summary>
    private static IEnumerable<string> Uses(string command, string[] flags) =>
        from flag in flags
        let value = flag.Split('<', '>').ElementAtOrDefault(1)
        from name in Names(flag)
        from choice in value is null ? [""] : value.Split('|').Where(_ => value.Contains('|')).Append("VALUE")
        select $"{command} {name} {choice}";

    /// <summary>The form of <c>public.txt</c>. Callers may name parameters, and compile an enum's numbers in.</summary>
    private static IEnumerable<string> PublicMembers(params Assembly[] assemblies) =>
        from type in assemblies.SelectMany(assembly => assembly.GetExportedTypes())
        from member in type.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly)
        let detail = member switch
        {
            MethodBase method => (method.IsStatic ? " static" : "")
                + string.Concat(method.GetParameters().Select(parameter => $" {parameter.Name}{(parameter.IsOptional ? "?" : "")}")),
            FieldInfo { IsLiteral: true } field => $" = {field.GetRawConstantValue()}",
            _ => "",
        }
        select $"{type}: {member}{detail}";
}
