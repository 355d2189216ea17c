using System.CommandLine;
using System.Security.Cryptography;
using System.Text.Json;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;

namespace Ionweave.Cli;

/// <summary>Fills a command line from a <c>run.json</c>: its settings, and its inputs, which must be the same files as then.</summary>
internal sealed class RunRepeat(string path, CommandLineFiller line, Terminal terminal)
{
    private bool isReplaced;

    public void Fill(JsonElement run)
    {
        if (!Field(run, "format_version", JsonValueKind.Number).TryGetInt32(out var format) || format > RunRecord.FormatVersion)
            throw new InputException($"{path} was written by a later release of Ionweave. Repeat it with that release.");
        if (Text(run, "command") is var command && command != line.CommandName)
        {
            throw new InputException(
                $"{path} records a run of {InputException.Quote(command)}, not of {line.CommandName}. Repeat it with that command."
            );
        }

        if (Text(run, "version") is var version && version != Application.Version)
        {
            terminal.Warn(
                $"{path} was written by release {InputException.Quote(version)}, and this is {Application.Version}. The results may differ."
            );
        }

        var roles = Field(run, "inputs", JsonValueKind.Array)
            .EnumerateArray()
            .Select(input => new Input(
                Text(input, "role"),
                Text(input, "path"),
                Field(input, "bytes", JsonValueKind.Number).GetDouble(),
                Text(input, "sha256")
            ))
            .Where(input => !RunRecord.IsBuiltIn(input.Path))
            .GroupBy(input => input.Role)
            .Select(role => (Symbol: line.Find(role.Key), Inputs: role.ToArray()))
            .ToArray();

        // A stored default is left out, so that today's applies.
        foreach (var setting in JobDescription.ChosenSettings(run, Field(run, "settings", JsonValueKind.Object)))
        {
            // A setting may name a file that is among the inputs too, under its flag or another role.
            var symbol = line.Require(setting.Name);
            var values = line.ValuesOf(setting);
            if (Array.Exists(roles, role => role.Symbol == symbol))
                continue;
            var files = roles.SelectMany(role => role.Inputs).Where(input => values.Contains(input.Path)).Distinct().ToArray();
            if (symbol is Option { HelpName: "FILE" } && files.Length > 0)
                FillRole(symbol, files);
            else
                line.Add(symbol, values);
        }

        foreach (var (symbol, inputs) in roles)
        {
            if (symbol is not null)
                FillRole(symbol, inputs);
        }

        // Files that were found through another, as a sheet's runs are, have no flag. They count unless a file was replaced.
        if (!isReplaced)
        {
            foreach (var input in roles.Where(role => role.Symbol is null).SelectMany(role => role.Inputs))
                Locate(input);
        }
    }

    private void FillRole(Symbol symbol, Input[] inputs)
    {
        if (line.Given(symbol) is not { } given)
        {
            line.Add(symbol, Array.ConvertAll(inputs, Locate));
            return;
        }

        isReplaced = true;
        if (given.Length != inputs.Length || given.Zip(inputs).Any(pair => !pair.Second.IsAt(pair.First)))
            terminal.Warn($"{symbol.Name} names other content than {path} records, so this is not an exact repeat.");
    }

    /// <summary>A path is recorded as it was typed, so it is tried from here, and from the folders that hold the run.</summary>
    private string Locate(Input input)
    {
        List<string> places = [input.Path];
        for (var folder = new FileInfo(path).Directory; folder is not null; folder = folder.Parent)
            places.Add(Path.Combine(folder.FullName, input.Path));
        return places.Find(input.IsAt)
            ?? throw new InputException(
                places.Find(Path.Exists) is { } changed
                    ? $"{changed} has changed since the run in {path}: its SHA-256 differs. "
                        + "Restore it, or name it on the command line to use it as it is."
                    : $"{path} names the {input.Role} file {input.Path}, which is not there. "
                        + "Name it on the command line, or repeat the run from its own folder."
            );
    }

    private string Text(JsonElement parent, string name) => Field(parent, name, JsonValueKind.String).GetString()!;

    private JsonElement Field(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value) && value.ValueKind == kind
            ? value
            : throw new InputException($"{path} is not a whole run.json: \"{name}\" is missing or damaged.");

    private sealed record Input(string Role, string Path, double Bytes, string Sha256)
    {
        /// <summary>A pipe has no length, and so is never opened here, which would use it up.</summary>
        public bool IsAt(string place)
        {
            try
            {
                if (Directory.Exists(place))
                    return LibraryFiles.ReadFolder(place, _ => { }).Sha256 == Sha256;
                if (
                    !File.Exists(place)
                    || (File.ResolveLinkTarget(place, returnFinalTarget: true) as FileInfo ?? new FileInfo(place)).Length != Bytes
                )
                {
                    return false;
                }

                using var file = File.OpenRead(place);
                return Convert.ToHexStringLower(SHA256.HashData(file)) == Sha256;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        }
    }
}
