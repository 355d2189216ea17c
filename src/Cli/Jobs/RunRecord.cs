using System.Text.Json.Nodes;
using Ionweave.Coordinator;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using static Ionweave.Formats.Output.Json;

namespace Ionweave.Cli.Jobs;

/// <summary>Describes a run: in full for <c>run.json</c>, and in the few lines that tell its job from any other.</summary>
internal sealed record RunRecord(string Command, Setting[] Settings, InputLog Inputs)
{
    public const int FormatVersion = 1;
    public const string FileName = "run.json";

    public static bool IsBuiltIn(string path) => path.StartsWith("built-in ", StringComparison.Ordinal) && !Path.Exists(path);

    /// <summary>Inputs count by content, so moving a file does not stop a run from resuming.</summary>
    public string[] JobLines() =>
        [
            $"command: {Command}",
            $"{JobDescription.VersionKey}: {Application.Version}",
            .. Settings.Select(setting => setting.Line),
            .. Inputs
                .Sources.GroupBy(input => (input.Role, IsBuiltIn: IsBuiltIn(input.Source.Path)), input => input.Source.Sha256)
                .Select(role => JobDescription.InputLine(role.Key.Role, role, role.Key.IsBuiltIn)),
        ];

    /// <param name="details">What is particular to the command. It may replace <c>converged</c> and <c>shards</c>.</param>
    public JsonObject Describe(JsonObject details, JobMonitor monitor, double readSeconds, string[] warnings)
    {
        var run = new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["version"] = Application.Version,
            ["command"] = Command,
            ["settings"] = Values(Settings),
            ["defaults"] = Values(Settings.Where(setting => setting.IsDefault)),
            ["inputs"] = List(Inputs.Sources, input => new JsonObject
            {
                ["role"] = input.Role,
                ["path"] = input.Source.Path,
                ["bytes"] = input.Source.Bytes,
                ["sha256"] = input.Source.Sha256,
            }),
            ["converged"] = null,
            ["warnings"] = List(warnings, warning => warning),
        };
        foreach (var (key, value) in details)
            run[key] = value?.DeepClone();
        run.TryAdd("shards", new JsonArray());
        run["timings"] = Timings(monitor, readSeconds);
        if (monitor.Stages.Any(stage => stage.ReceivedBytes > 0))
            run["timings"]!["timeline"] = Timeline(monitor);
        return run;
    }

    private static JsonObject Values(IEnumerable<Setting> settings) =>
        new(settings.Select(setting => KeyValuePair.Create(setting.Name, setting.Value?.DeepClone())));

    /// <summary>Enough to replay a cluster's job on another number of samplers.</summary>
    private static JsonObject Timeline(JobMonitor monitor)
    {
        const int HashDigits = 16;
        var tasks = new JsonObject();
        foreach (var task in monitor.TaskTimes)
        {
            var inputs = new JsonObject();
            foreach (var (hash, bytes) in task.Inputs ?? [])
                inputs[hash[^HashDigits..]] = bytes;
            tasks[task.Id.ToString()] = new JsonObject
            {
                ["submitted"] = Math.Round(task.Submitted, 6),
                ["started"] = Math.Round(task.Started, 6),
                ["ended"] = Math.Round(task.Ended, 6),
                ["sent_bytes"] = task.SentBytes,
                ["received_bytes"] = task.ReceivedBytes,
                ["speed_ups"] = List(task.SpeedUps ?? [], gain => Math.Round(gain, 2)),
                ["inputs"] = inputs,
            };
        }

        return new JsonObject { ["start_unix_seconds"] = monitor.Start.ToUnixTimeMilliseconds() / 1000.0, ["tasks"] = tasks };
    }

    private static JsonObject Timings(JobMonitor monitor, double readSeconds) =>
        new()
        {
            ["total_seconds"] = Rounded(monitor.Seconds),
            ["read_seconds"] = Rounded(readSeconds),
            ["serial_seconds"] = Rounded(monitor.Seconds - monitor.BusySeconds - monitor.WaitSeconds),
            ["wait_seconds"] = Rounded(monitor.WaitSeconds),
            ["nodes"] = monitor.Nodes,
            ["retries"] = monitor.Load.Retries,
            ["stages"] = List(monitor.Stages, stage => new JsonObject
            {
                ["name"] = stage.Name,
                ["tasks"] = stage.Tasks,
                ["resumed"] = stage.Resumed,
                ["start_seconds"] = Rounded(stage.StartSeconds),
                ["end_seconds"] = Rounded(stage.EndSeconds),
                ["sent_bytes"] = stage.SentBytes,
                ["received_bytes"] = stage.ReceivedBytes,
                ["task_seconds"] = new JsonObject(
                    monitor
                        .TaskTimes.Where(task => task.Id.Stage == stage.Name)
                        .Select(task => KeyValuePair.Create(task.Id.ToString(), Rounded(task.Ended - task.Started)))
                ),
            }),
        };
}
