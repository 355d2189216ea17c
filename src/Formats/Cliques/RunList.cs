using System.Text.RegularExpressions;
using Ionweave.Formats.Cohorts;

namespace Ionweave.Formats.Cliques;

/// <summary>The runs of a <c>cliques</c> job, each with its own table or all under one.</summary>
/// <param name="Aligned">Null if each run has its own table.</param>
/// <param name="Runs">In the order of their names, however they were given.</param>
internal sealed partial record RunList(NamedPath? Aligned, RunPath[] Runs, (string Role, InputFile File)[] Sheets)
{
    private const string Cure = "Name each table after its run, or pair them in a sample sheet with the columns \"file\" and \"raw\".";

    public static RunList Find(string[] features, string[] raws, INotices notices)
    {
        var found = new RunPaths();
        Array.ForEach(features, found.AddTable);
        foreach (var raw in raws)
            found.AddRaw(raw, notices);

        // Without --raw, the runs lie beside the tables of a folder or a sheet.
        var folders = found.Tables.Where(table => found.Runs.Count == 0 && (table.IsInFolder || found.Sheets.Count > 0));
        foreach (var (folder, role) in folders.Select(table => (Path.GetDirectoryName(table.Path), table.Role)).Distinct().ToArray())
            found.AddRunsIn(folder is [_, ..] ? folder : ".", role == "features" ? "raw" : role, notices);
        if (found.Tables.Count == 0 && found.Runs.TrueForAll(run => run.Table is null))
        {
            throw new InputException(
                $"{features[0]} gives no feature tables. "
                    + "Name the aligned table first and the runs after --raw, or add each run's own table."
            );
        }
        if (found.Runs.Count == 0)
            throw new InputException("cliques needs peak shapes. Name the run with --raw, or a table of cosines with --edges.");

        var shared = found.Runs.Select(run => run.Table).Concat(found.Tables).OfType<NamedPath>().DistinctBy(table => table.Path).ToArray();
        var runs = shared.Length == 1 ? found.Runs.ConvertAll(run => run with { Table = null }) : Pair(found.Runs, found.Tables, notices);
        return new RunList(shared.Length == 1 ? shared[0] : null, InOrder(runs), [.. found.Sheets]);
    }

    /// <summary>Numbers count by their value. Runs of one name are told apart by their paths.</summary>
    private static RunPath[] InOrder(List<RunPath> runs)
    {
        var repeated = runs.CountBy(run => run.Name).Where(name => name.Value > 1).Select(name => name.Key).ToHashSet();
        return
        [
            .. runs.Select(run => repeated.Contains(run.Name) ? run with { Name = run.Raw.Path } : run)
                .OrderBy(run => Digits().Replace(run.Name, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal)
                .ThenBy(run => run.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>A table belongs to the run with the longest name that begins its own, as QC1.features.csv does to QC1.mzML.</summary>
    private static List<RunPath> Pair(List<RunPath> runs, List<NamedPath> tables, INotices notices)
    {
        var open = runs.FindAll(run => run.Table is null);
        string[] stems = [.. open.Select(run => SampleList.Stem(run.Raw.Path)).Distinct().OrderByDescending(stem => stem.Length)];
        var tablesOf = tables.ToLookup(table => Array.Find(stems, stem => Begins(SampleList.Stem(table.Path), stem)));
        var strays = tablesOf[null].ToArray();
        var areListed = !tables.Exists(table => table.IsInFolder) && !open.Exists(run => run.Raw.IsInFolder);
        if (areListed && open.Count > 0 && open.Count == tables.Count && (strays.Length == tables.Count || stems.Length < open.Count))
        {
            notices.Say("The tables' names do not tell their runs, so they are paired in the order given.");
            return [.. runs.Except(open), .. open.Zip(tables, (run, table) => run with { Table = table })];
        }

        var paired = runs.ConvertAll(run => run.Table is null ? run with { Table = TableOf(run) } : run);
        if (Array.Find(strays, table => !table.IsInFolder) is { } lone)
            throw new InputException($"{lone.Path} belongs to none of the raw runs. {Cure}");
        string[] unused = [.. tables.Except(paired.Select(run => run.Table!)).Select(table => Path.GetFileName(table.Path))];
        if (unused.Length > 0)
            notices.Warn($"These tables are named after no raw run, and are left out: {InputException.QuoteFirst(8, unused)}.");
        return paired;

        NamedPath TableOf(RunPath run)
        {
            var stem = SampleList.Stem(run.Raw.Path);
            var fitting = tablesOf[stem].ToArray();
            fitting = Narrow(fitting, table => Path.GetDirectoryName(table.Path) == Path.GetDirectoryName(run.Raw.Path));
            fitting = Narrow(fitting, table => SampleList.Stem(table.Path).Length == stem.Length);
            return fitting switch
            {
                [var only] => only,
                [] => throw new InputException(
                    $"{run.Raw.Path} has no feature table. {Cure} An aligned table is named alone, before --raw."
                ),
                _ => throw new InputException($"{run.Raw.Path} may go with {fitting[0].Path} or {fitting[1].Path}. {Cure}"),
            };
        }
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private static NamedPath[] Narrow(NamedPath[] tables, Predicate<NamedPath> isBetter) =>
        Array.FindAll(tables, isBetter) is [_, ..] better ? better : tables;

    private static bool Begins(string name, string stem) =>
        name.StartsWith(stem, StringComparison.OrdinalIgnoreCase)
        && (name.Length == stem.Length || !char.IsLetterOrDigit(name[stem.Length]));
}
