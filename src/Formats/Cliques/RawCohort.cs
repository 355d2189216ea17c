using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Formats.Cliques;

/// <param name="Table">Null under an aligned table.</param>
internal sealed record RawRun(string Name, TaskFile Raw, TaskFile? Table);

/// <summary>The files of a <c>cliques</c> job on several runs. Only an aligned table is read here; tasks read the rest.</summary>
internal sealed record RawCohort(CliquesRequest Request, RawRun[] Runs, IonType[] Ions, InputFile? AlignedFile, FeatureFile? Aligned)
{
    private const int MaxWarnings = 5;

    public static RawCohort Read(CliquesRequest request, RunList list, InputLog inputs)
    {
        if (request.SaveEdges)
            throw new InputException("--save-edges applies to one run. Leave it out: links.tsv has the links of a cohort.");

        // The samplers work out each SHA-256 as they read, and the job is known by a hash that costs the coordinator far less.
        var hashing = Task.Run(() => TaskFile.OfAll([.. list.Runs.Select(run => run.Raw.Path)], HashKind.Quick));
        var file = list.Aligned is null ? null : CliqueInputs.OpenTable(list.Aligned.Path);
        var aligned = file is null ? null : RunMatch.ReadTable(file, request.Table);
        var tables = TaskFile.OfAll([.. list.Runs.Select(run => run.Table?.Path).OfType<string>()]);
        var raws = hashing.GetAwaiter().GetResult();
        if (file is not null)
            inputs.Add(list.Aligned!.Role, file.Source);
        if (aligned?.Companion is { } companion)
            inputs.Add("companion", companion);
        foreach (var (role, sheet) in list.Sheets)
            inputs.Read(role, sheet, _ => sheet);
        foreach (var (run, table) in list.Runs.Zip(tables))
            inputs.Add(run.Table!.Role, table.Source());
        foreach (var (run, raw) in list.Runs.Zip(raws))
            inputs.Add(run.Raw.Role, new InputSource(raw.Path, raw.Bytes, raw.Hash));
        foreach (var same in raws.GroupBy(raw => raw.Hash).Where(same => same.Count() > 1).Take(MaxWarnings))
            inputs.Notices.Warn($"{same.First().Path} and {same.Last().Path} have the same content, and count as two runs.");
        var ions = inputs.ReadIons(request.Adducts, request.Polarity) ?? IonModel.DefaultIons(request.Polarity);
        RawRun[] runs = [.. list.Runs.Select((run, r) => new RawRun(run.Name, raws[r], tables.ElementAtOrDefault(r)))];
        return new RawCohort(request, runs, ions, file, aligned);
    }

    /// <summary>Bounds in a table that several runs share fit one of them at most.</summary>
    public PeakBox[] AlignedBoxes()
    {
        var useBounds = Request.Bounds == PeakBounds.Table;
        RunMatch.RequireBounds(AlignedFile!.Path, Aligned!, Request.Bounds);
        return ProfileReader.Boxes(Aligned!, [.. Enumerable.Range(0, Aligned!.Table.Count)], Request.Settings.Ppm, useBounds);
    }

    /// <summary>Null if the user has stated the unit, or each run has its own table.</summary>
    public RawCohort? InOtherUnit() =>
        Aligned is null || Request.Table.RtUnit is not null
            ? null
            : this with
            {
                Aligned = RunMatch.InOtherUnit(AlignedFile!, Aligned, Request.Table),
            };

    public bool Uses(ProfiledRun run) => Aligned is null || run.FitsAlignedTable;

    /// <summary>Says what was read, which the runs have by now confirmed, and completes the record of the inputs.</summary>
    public void Tell(ProfiledRun[] runs, InputLog inputs)
    {
        var notices = inputs.Notices;
        inputs.Replace(runs.Select(run => run.Summary.Source));
        if (Aligned is not null)
        {
            RunMatch.ForgetDoubtOfUnit(AlignedFile!);
            AlignedFile!.Warnings.ForEach(notices.Warn);
            AlignedFile.Notes.ForEach(notices.Say);
            notices.Say(CliqueInputs.Describe(AlignedFile.Path, Aligned));
            ProfileReader.WarnOfMismatches(AlignedFile.Path, Aligned, runs, notices);
        }

        // The tables of a cohort are laid out alike, so one speaks for all.
        NoticeLog.Tell(Array.FindAll(runs[0].Notices, notice => !notice.IsWarning), notices);
        Notice[] warnings = [.. runs.SelectMany(run => run.Notices).Where(notice => notice.IsWarning)];
        NoticeLog.Tell([.. warnings.Take(MaxWarnings)], notices);
        if (warnings.Length > MaxWarnings)
        {
            notices.Warn(
                $"The tables gave {Words.Count(warnings.Length - MaxWarnings, "more warning")}; ionweave inspect shows a table's own."
            );
        }
        var used = Array.FindAll(runs, Uses);
        notices.Say(
            $"{Words.Count(used.Length, "raw run")} of {used.Min(run => run.ScanSeconds.Length):N0} to "
                + $"{used.Max(run => run.ScanSeconds.Length):N0} {Words.Lower(Request.Polarity)} MS1 scans, "
                + $"with peak shapes for {used.Min(run => run.Shown):N0} to {used.Max(run => run.Shown):N0} features."
        );
    }
}
