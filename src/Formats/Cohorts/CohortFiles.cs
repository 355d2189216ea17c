using System.Globalization;
using Ionweave.Formats.Features;

namespace Ionweave.Formats.Cohorts;

/// <summary>
/// What the FEATURES argument stands for: one table, or the runs of a list, a folder or a sheet, checked against each other.
/// </summary>
/// <param name="Single">Null if there are runs to align.</param>
/// <param name="Runs">In order of their samples' names, however they were named.</param>
/// <param name="Samples">For each run, or for the single table.</param>
internal sealed record CohortFiles(FeatureFile? Single, RunFile[] Runs, Sample[][] Samples, bool HasSheet)
{
    private const int MaxWarnings = 5;

    private static readonly StringComparer ByNumber = StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.NumericOrdering);

    public IEnumerable<SkippedRow> Skipped => Single?.Skipped ?? Runs.SelectMany(run => run.Skipped);

    public static CohortFiles Read(CohortRequest request, InputLog inputs)
    {
        var sheetPath = request.SheetPath;
        var sheet = request.SharedSheet ?? (sheetPath is null ? null : inputs.Read("samples", sheetPath, SampleSheet.Read));
        var paths = request
            .Features.SelectMany(path => Directory.Exists(path) ? TablesIn(path, sheetPath, inputs.Notices) : [path])
            .ToArray();
        if (paths is not [var only])
            return ReadAll(paths, sheet, namesTables: false, request, inputs);

        var file = InputFile.Open(only);
        if (ReadRuns.Of(request).TableOrNull(file, mayBeSheet: sheet is null) is { } table)
            return ReadSingle(file, table, sheet, namesTables: false, inputs);
        sheet = inputs.Read("features", file, SampleSheet.Read);
        paths = sheet.Tables();
        if (paths.Length > 1)
            return ReadAll(paths, sheet, namesTables: true, request, inputs);
        file = InputFile.Open(paths[0]);
        return ReadSingle(file, request.Table.Read(file), sheet, namesTables: true, inputs);
    }

    private static string[] TablesIn(string folder, string? sheetPath, INotices notices)
    {
        var files = Directory
            .EnumerateFiles(folder)
            .Where(path => Path.GetFileName(path) is not (['.', ..] or ['~', '$', ..] or "Thumbs.db" or "desktop.ini"))
            .Where(path => sheetPath is null || Path.GetFullPath(path) != Path.GetFullPath(sheetPath))
            .Order(StringComparer.Ordinal)
            .ToLookup(SampleList.IsTable);
        if (!files[true].Any())
        {
            throw new InputException(
                $"{folder} is a folder without feature tables (.csv, .tsv, .txt and the like). "
                    + "Name the tables, or the folder that holds them."
            );
        }
        if (files[false].Select(path => Path.GetFileName(path)).ToArray() is [_, ..] others)
        {
            notices.Warn(
                $"{folder}: these files are not named like feature tables, and are left out: {InputException.QuoteFirst(8, others)}."
            );
        }
        return [.. files[true]];
    }

    private static CohortFiles ReadSingle(InputFile file, FeatureFile features, SampleSheet? sheet, bool namesTables, InputLog inputs)
    {
        inputs.Read(namesTables ? "run" : "features", file, _ => features);
        var table = features.Table;
        var names = table.Samples switch
        {
            [] => "",
            [var name] => $" ({InputException.Quote(name)})",
            [var first, .., var last] => $" ({InputException.Quote(first)} to {InputException.Quote(last)})",
        };
        inputs.Notices.Say(
            $"{file.Path}: {Words.Count(table.Count, "feature")} in {Words.Count(table.Samples.Length, "sample")}{names}, "
                + $"{features.Layout} layout. "
                + $"Times are in {TimeColumn.Name(features.Unit)}, {features.UnitBasis}."
        );
        return new CohortFiles(
            features,
            [],
            SampleList.Of([(file.Path, table.Samples)], sheet, namesTables, inputs.Notices.Warn),
            sheet is not null
        );
    }

    private static CohortFiles ReadAll(string[] paths, SampleSheet? sheet, bool namesTables, CohortRequest request, InputLog inputs)
    {
        var task = ReadRuns.Of(request);
        var files = TaskFile.OfAll(paths);
        object?[] read = inputs.Tasks is { } tasks
            ? [.. tasks.Run((runner, round) => task.ReadAllAsync(files, runner, round))]
            : new object?[files.Length];

        // What no task could read needs the folder that it lies in.
        Parallel.For(0, paths.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, (i, loop) =>
        {
            try
            {
                if (read[i] is null && Reopen(files[i]) is var file)
                    read[i] = task.RunOrNull(file) ?? (object)file;
            }
            catch (InputException error)
            {
                read[i] = error;
                loop.Break();
            }
        });
        if (read.OfType<InputException>().FirstOrDefault() is { } first)
            throw first;
        foreach (var file in read.OfType<InputFile>())
        {
            sheet = sheet is null
                ? inputs.Read("samples", file, SampleSheet.Read)
                : throw new InputException($"{file.Path} is a second sample sheet, beside {sheet.Path}. Keep one.");
        }

        var runs = OncePerTable(read.OfType<RunFile>());
        if (runs is [var only] && InputFile.Open(only.Path) is var lone)
            return ReadSingle(lone, request.Table.Read(lone), sheet, namesTables, inputs);
        var samples = SampleList.Of([.. runs.Select(run => (run.Path, run.Run.Columns))], sheet, namesTables, inputs.Notices.Warn);
        var sorted = runs.Zip(samples)
            .OrderBy(run => run.Second[0].Name, ByNumber)
            .ThenBy(run => run.Second[0].Name, StringComparer.Ordinal)
            .ToArray();
        runs = Array.ConvertAll(sorted, run => run.First);
        samples = Array.ConvertAll(sorted, run => run.Second);
        RunFile.RequireOneTimeUnit(runs);
        RunFile.RequireOnePolarity(runs, request.Polarity, request.WindowPpm);
        foreach (var run in runs)
            inputs.Add(namesTables ? "run" : "features", run.Source);
        foreach (var companion in runs.Select(run => run.Companion).OfType<InputSource>())
            inputs.Add("companion", companion);
        Describe(runs, inputs.Notices);
        return new CohortFiles(null, runs, samples, sheet is not null);
    }

    /// <summary>A pipe cannot be opened a second time.</summary>
    private static InputFile Reopen(TaskFile file)
    {
        if (file.FullPath.Length > 0)
            return InputFile.Open(file.Path);
        var bytes = new byte[file.Bytes];
        using var content = file.Open();
        content.ReadExactly(bytes);
        return new InputFile(file.Path, bytes);
    }

    /// <summary>Either file of a table in two reads as the whole of it.</summary>
    private static RunFile[] OncePerTable(IEnumerable<RunFile> read)
    {
        var companions = new HashSet<string>();
        var runs = new List<RunFile>();
        foreach (var run in read.Where(run => run.Companion is null || !companions.Contains(Path.GetFullPath(run.Path))))
        {
            if (run.Companion is { Path: var other } && !companions.Add(Path.GetFullPath(other)))
            {
                throw new InputException(
                    $"{run.Path} and another table both take their intensities from {other}. Give each run its own, or name one table."
                );
            }

            runs.Add(run);
        }

        return [.. runs];
    }

    private static void Describe(RunFile[] runs, INotices notices)
    {
        // The runs of a cohort are laid out alike, so one speaks for all.
        Array.ForEach(runs[0].Notes, notices.Say);
        var warnings = runs.SelectMany(run => run.Warnings).ToList();
        warnings.Take(MaxWarnings).ToList().ForEach(notices.Warn);
        if (warnings.Count > MaxWarnings)
        {
            notices.Warn(
                $"The runs gave {Words.Count(warnings.Count - MaxWarnings, "more warning")}. "
                    + "Run ionweave inspect on a table to see its own."
            );
        }
        foreach (var same in runs.GroupBy(run => run.Source.Sha256).Where(same => same.Count() > 1).Take(MaxWarnings))
            notices.Warn($"{same.First().Path} and {same.Last().Path} have the same content, and count as two runs.");
        notices.Say(
            $"{Words.Count(runs.Length, "run")} of {runs.Min(run => run.Run.Count):N0} to "
                + $"{runs.Max(run => run.Run.Count):N0} features. Times are in {TimeColumn.Name(runs[0].Unit)}."
        );
    }
}
