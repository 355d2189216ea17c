using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;
using Ionweave.Formats;

namespace Ionweave.Cli;

/// <summary>Collects the options and arguments that a file adds to a command line. What the line itself gives stands.</summary>
internal sealed class CommandLineFiller(ParseResult parsed, string path)
{
    private readonly Command command = parsed.CommandResult.Command;
    private readonly HashSet<Symbol> filled = [];
    private readonly List<string> arguments = [];
    private readonly List<string> options = [];

    /// <summary>Such as "mrm design".</summary>
    public string CommandName =>
        string.Join(' ', parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value));

    /// <summary>An option or argument by its name, in any case, with dashes or underscores.</summary>
    public Symbol? Find(string name)
    {
        var wanted = Plain(name) is "database" ? "db" : Plain(name);
        return wanted is "settings" or "help"
            ? null
            : command.Options.FirstOrDefault(option => option.Aliases.Append(option.Name).Any(alias => Plain(alias) == wanted))
                ?? (Symbol?)command.Arguments.FirstOrDefault(argument => Plain(argument.Name) == wanted);

        static string Plain(string text) => text.TrimStart('-').Replace('_', '-').ToLowerInvariant();
    }

    public Symbol Require(string name) =>
        Find(name)
        ?? throw new InputException(
            $"{path}: {InputException.Quote(name)} is not a setting of {CommandName}. See: ionweave {CommandName} --help"
        );

    /// <summary>The values that the command line gives, or null where it is silent.</summary>
    public string[]? Given(Symbol symbol) =>
        parsed.GetResult(symbol) is { } result and (OptionResult { Implicit: false } or ArgumentResult { Tokens.Count: > 0 })
            ? [.. result.Tokens.Select(token => token.Value)]
            : null;

    public bool IsUnsaid(string name) => Find(name) is { } symbol && Given(symbol) is null;

    public string[] ValuesOf(JsonProperty setting) =>
        setting.Value.ValueKind switch
        {
            JsonValueKind.Null => [],
            JsonValueKind.Array => [.. setting.Value.EnumerateArray().Select(item => Text(setting.Name, item))],
            _ => [Text(setting.Name, setting.Value)],
        };

    public void Add(Symbol symbol, string[] values)
    {
        if (values.Length == 0)
            return;
        if (!filled.Add(symbol))
            throw new InputException($"{path} sets {symbol.Name} twice. Keep one, and write several values as a list in [ ].");
        if (Given(symbol) is not null)
            return;
        if (symbol is not Option option)
        {
            arguments.AddRange(values);
            return;
        }

        if (option.ValueType == typeof(bool))
        {
            if (values is not [var only] || !bool.TryParse(only, out var isOn))
                throw new InputException($"{path}: {option.Name} must be true or false.");
            options.AddRange(isOn ? [option.Name] : []);
            return;
        }

        // An option that cannot be repeated takes its list with commas.
        foreach (var value in option.Arity.MaximumNumberOfValues > 1 ? values : [string.Join(',', values)])
            options.AddRange([option.Name, value]);
    }

    /// <summary>Arguments go before every option, where none can take them for its value, and options before any "--".</summary>
    public string[] Complete(string[] args)
    {
        var start = Array.IndexOf(args, command.Name) + 1;
        var end = Array.IndexOf(args, "--", start) is >= 0 and var dashes ? dashes : args.Length;
        return [.. args[..start], .. arguments, .. args[start..end], .. options, .. args[end..]];
    }

    private string Text(string name, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString()!,
            JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
            _ => throw new InputException(
                $"{path}: {InputException.Quote(name)} must be a text, a number, true, false, or a list of those."
            ),
        };
}
