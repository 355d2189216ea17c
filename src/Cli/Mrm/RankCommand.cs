using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Reports.Mrm;

namespace Ionweave.Cli.Mrm;

internal sealed class RankCommand : MrmJobCommand
{
    private const string RanksName = "ranks.tsv";
    private const string Summary = """
        Rank each precursor's candidates by the transitions that were measured.

        Example: ionweave mrm rank areas.csv --model massbank.model --candidates structures.tsv --out ranks
        """;

    private readonly Argument<string> measured = new("measured")
    {
        Description = "panel.tsv with a column \"detected\" or \"area\" added, or a Skyline report of transitions and areas.",
    };
    private readonly TargetOptions targets = new();
    private readonly Option<double> minArea = Cli.Options.Number<double>(
        "--min-area",
        "A transition is detected if its area is above this.",
        0,
        1e15,
        0
    );
    private readonly Option<string> output = Cli.Options.Out();

    public RankCommand(Terminal terminal)
        : base("rank", Summary, terminal)
    {
        Add(measured);
        Offer([output, .. targets.All, minArea, Overwrite]);
    }

    protected override async Task RunAsync(ParseResult parsed, JobFrame frame)
    {
        var folder = parsed.GetRequiredValue(output);
        var path = parsed.GetRequiredValue(measured);
        var skipped = new List<SkippedEntry>();
        var model = await frame.ReadAsync(() => targets.ReadModel(parsed, frame.Inputs));
        var candidates = await frame.ReadAsync(() => targets.ReadCandidates(parsed, frame));
        var precursors = model.Polarities.SelectMany(part => Precursor.Group(candidates.Targets, part.Library.Polarity));
        var observations = await frame.ReadAsync(() =>
            frame.Inputs.Read(measured.Name, path, file => MeasurementReader.Read(file, precursors, parsed.GetValue(minArea), skipped))
        );
        if (observations.Length == 0)
            throw skipped[0].AsError("no transition can be used. Give the model and the candidates that the panels were designed with.");
        Claim(parsed, frame, folder, [.. targets.Settings(parsed), new("min_area", parsed.GetValue(minArea))], RanksName);
        WarnOfSkipped(frame, candidates.Skipped, "candidates");

        var all = await frame.RunAsync(runner => new MrmPanelJob(model, runner).RankAsync(observations, targets.RtWindowSeconds(parsed)));
        if (all.Sum(ranking => ranking.Observation.Transitions.Count - ranking.Used) is > 0 and var uncovered)
            frame.Terminal.Warn($"The model does not predict {uncovered:N0} of the transitions, so their results were not used.");

        // A ranking takes for granted that one of the candidates is there, and a blank gives no ground for that.
        var rankings = Array.FindAll(all, ranking => ranking.Detected > 0);
        skipped.AddRange(
            from ranking in all.Except(rankings)
            let blank = ranking.Observation
            select new SkippedEntry(path, blank.Line, $"{blank.Precursor.BinMz:0.0}", blank.Sample, "", "a precursor with nothing detected")
        );
        WarnOfSkipped(frame, skipped, "measurements");
        frame.Publish(
            [
                (RanksName, stream => MrmTables.WriteRanks(stream, rankings)),
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, [.. skipped, .. candidates.Skipped])),
                frame.Report(new RankReport(model, rankings)),
            ],
            new JsonObject
            {
                ["method"] = Words.Lower(model.Method),
                ["measured"] = all.Length,
                ["ranked"] = rankings.Length,
            }
        );
        frame.SumUp(("Ranked", $"{rankings.Length:N0} of {Words.Count(all.Length, "measured precursor")}"));
    }
}
