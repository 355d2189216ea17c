using System.Text.Json.Nodes;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Consensus;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cliques;

/// <param name="CliqueOfRow">Null for a run that does not fit the aligned table, and is not used.</param>
internal sealed record SearchedRun(RawRun Files, ProfiledRun Run, int[]? CliqueOfRow, bool IsSettled)
{
    public int Cliques => CliqueOfRow?.Where((clique, row) => clique == row).Count() ?? 0;
}

/// <summary>The consensus of a cohort, with what its files, report and closing lines share.</summary>
/// <param name="BestRuns">For each clique, the run that shows it best.</param>
internal sealed record ConsensusOutput(
    CohortFeatures Features,
    SearchedRun[] Runs,
    RunShapes[] Shapes,
    Votes Votes,
    CliqueResult Result,
    int[] BestRuns
)
{
    public const string LinksName = "links.tsv";
    public const string RunsName = "runs.tsv";

    public static readonly string[] FileNames = [LinksName, RunsName, CohortTables.AlignedName, CohortTables.MapName];

    private readonly Lazy<(long Links, long Supported)[]> tallies = new(() => Votes.ByRun(Result.Cliques.Select(clique => clique.Peaks)));

    public CliqueOutput Cliques { get; } =
        new(new CliqueTables(Features.Table.Ids.At(Features.RowOfPeak), Features.RowOfPeak, Features.Peaks, Result, Votes));

    public int UsedRuns => Runs.Count(run => run.CliqueOfRow is not null);

    /// <summary>Of the runs' votes on the links within cliques, the share in favour. NaN without links.</summary>
    public double Support => (double)tallies.Value.Sum(run => run.Supported) / tallies.Value.Sum(run => run.Links);

    public int Unseen => Enumerable.Range(0, Votes.PeakCount).Count(peak => Votes.RunsShowing(peak) == 0);

    /// <summary>Of the links whose features a run shows, the share that it supports. NaN without any.</summary>
    public double SupportBy(int run) => (double)tallies.Value[run].Supported / tallies.Value[run].Links;

    /// <summary>In the best run of the peak's clique.</summary>
    public (double[] ScanSeconds, ElutionProfile Profile) ProfileOf(int peak)
    {
        var run = BestRuns[Result.Peaks[peak].Clique];
        var (profiles, rowOfPeak) = Shapes[run];
        return (Runs[run].Run.ScanSeconds, rowOfPeak[peak] < 0 ? ElutionProfile.Empty : profiles.Unpack(rowOfPeak[peak]));
    }

    public IEnumerable<(string Name, Action<Stream> Write)> Files(IFileTasks tasks)
    {
        yield return (LinksName, WriteLinks);
        yield return (RunsName, WriteRuns);
        if (Features.Alignment is not { } alignment)
            yield break;
        yield return (CohortTables.AlignedName, stream => AlignedRows.WriteAll(stream, Features.Table, tasks));
        yield return (CohortTables.MapName, stream => MapRows.WriteAll(stream, alignment, Features.Table.Samples, tasks));
    }

    public JsonObject Details()
    {
        var details = Cliques.Details();
        details["runs"] = Runs.Length;
        details["runs_used"] = UsedRuns;
        details["links"] = Result.Cliques.Sum(clique => (long)clique.Gains.Length);
        details["link_support"] = double.IsNaN(Support) ? null : Json.Rounded(Support);
        return details;
    }

    /// <summary>One row for each pair of features in one clique, the stronger first.</summary>
    private void WriteLinks(Stream stream)
    {
        Range[] parts = [.. Clique.Batches(Result.Cliques, CliqueTables.PeaksPerPart)];
        using var table = new TableWriter(stream, "id1 id2 clique runs supporting_runs support".Split(' '));
        table.InParts(parts.Length, (part, p) =>
        {
            for (var clique = parts[p].Start.Value; clique < parts[p].End.Value; clique++)
                WriteLinks(part, clique);
        });
    }

    private void WriteLinks(TableWriter table, int clique)
    {
        var ids = Cliques.Tables.Ids;
        var peaks = Result.Cliques[clique].Peaks;
        for (var first = 0; first < peaks.Length; first++)
        {
            for (var second = first + 1; second < peaks.Length; second++)
            {
                var link = Votes.Between(peaks[first], peaks[second]);
                table.Text(ids[peaks[first]]).Text(ids[peaks[second]]).Number(clique + 1).Number(link.Runs).Number(link.Together);
                CliqueTables.NumberOrBlank(table, link.Share, 3).EndRow();
            }
        }
    }

    private void WriteRuns(Stream stream)
    {
        using var table = new TableWriter(stream, "run raw_file table_file used scans features_shown cliques support".Split(' '));
        foreach (var (r, run) in Runs.Index())
        {
            table.Text(run.Files.Name).Text(run.Files.Raw.Path).Text(run.Files.Table?.Path ?? "").Flag(run.CliqueOfRow is not null);
            table.Number(run.Run.ScanSeconds.Length).Number(run.Run.Shown).Number(run.Cliques);
            CliqueTables.NumberOrBlank(table, SupportBy(r), 3).EndRow();
        }
    }
}
