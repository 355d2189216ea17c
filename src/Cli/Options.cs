using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Formats;

namespace Ionweave.Cli;

/// <summary>For a flag that takes "on" or "off". The parser gives a Boolean option no such words.</summary>
internal enum Switch
{
    Off,
    On,
}

/// <summary>The kinds of option that commands share, each refusing a bad value with what a good one would be.</summary>
internal static class Options
{
    public static Option<T> Number<T>(string name, string description, T min, T max, T? byDefault = null)
        where T : struct, INumber<T>
    {
        var option = new Option<T>(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= min && value <= max)
                    return value;
                result.AddError(
                    $"{name} must be a {(typeof(T) == typeof(double) ? "number" : "whole number")} from {min} to {max}, "
                        + $"not {InputException.Quote(text)}."
                );
                return min;
            },
        };
        if (byDefault is { } usual)
            option.DefaultValueFactory = _ => usual;
        return option;
    }

    /// <param name="choices">A name may list other spellings after a bar, which the help leaves out.</param>
    public static Option<T> Choice<T>(string name, string description, params (string Names, T Value)[] choices)
    {
        var shown = Array.ConvertAll(choices, choice => choice.Names.Split('|')[0]);
        return new Option<T>(name)
        {
            Description = description,
            HelpName = string.Join('|', shown),
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var index = Array.FindIndex(choices, choice =>
                    choice.Names.Split('|').Contains(result.Tokens[0].Value, StringComparer.OrdinalIgnoreCase)
                );
                if (index < 0)
                    result.AddError($"{name} must be {string.Join(" or ", shown)}, not {InputException.Quote(result.Tokens[0].Value)}.");
                return choices[Math.Max(index, 0)].Value;
            },
        };
    }

    public static Option<Switch?> OnOff(string name, string description) =>
        Choice<Switch?>(name, description, ("on", Switch.On), ("off", Switch.Off));

    /// <summary>The parser takes a misspelt flag for one more path.</summary>
    public static string[] Paths(ParseResult parsed, Argument<string[]> argument)
    {
        var paths = parsed.GetValue(argument) ?? [];
        var command = CommandPath(parsed.CommandResult);
        return Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal)) is { } unknown
            ? throw new InputException(
                $"{InputException.Quote(unknown)} is not an option of {command.TrimEnd()}. See: ionweave {command}--help"
            )
            : paths;
    }

    /// <summary>The words that lead to a command, each followed by a space.</summary>
    public static string CommandPath(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{CommandPath(parent)}{command.Command.Name} " : "";

    public static Option<string> Adducts() =>
        new("--adducts")
        {
            Description = "The ions to look for, one to a line. [default: common adducts and in-source losses]",
            HelpName = "FILE",
        };

    public static Option<double> WindowPpm() =>
        Number<double>(
            "--ppm",
            "The search window on either side of a mass. joint learns the error within it; metassign takes it as two standard deviations. "
                + "[default: joint centres and sizes it from the table; the others take 10]",
            0.1,
            200
        );

    public static Option<int> Chains(int usual) => Number<int>("--chains", "Independent Gibbs chains.", 1, 1024, usual);

    public static Option<long> Seed(long usual) =>
        Number<long>("--seed", "The same seed gives the same tables, on any number of threads or nodes.", 0, long.MaxValue, usual);

    public static Option<Polarity> IonMode()
    {
        var option = Choice(
            "--polarity",
            "The ion mode of the run.",
            ("positive|pos", Polarity.Positive),
            ("negative|neg", Polarity.Negative)
        );
        option.Required = true;
        return option;
    }

    public static Option<string> Out() =>
        new("--out", "-o")
        {
            Description = "A new or empty folder for the results.",
            HelpName = "DIR",
            Required = true,
        };

    public static Option<int> Threads() =>
        Number<int>("--threads", "Tasks to run at once on this machine.", 1, 4096, Environment.ProcessorCount);

    public static Option<bool> Overwrite()
    {
        var option = new Option<bool>("--overwrite")
        {
            Description = "Replace a different job that this command left in the folder. Its results stay until the new ones are complete.",
        };
        GroupedHelp.Under(GroupedHelp.Running, option);
        return option;
    }
}
