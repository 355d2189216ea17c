using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Reports.Mrm;

namespace Ionweave.Cli.Mrm;

internal sealed class DesignCommand : MrmJobCommand
{
    private const string PredictionsName = "predictions.tsv";
    private const string PanelName = "panel.tsv";
    private const string PrecursorsName = "precursors.tsv";
    private const string Summary = """
        Choose the transitions that best tell each precursor's candidates apart.

        Example: ionweave mrm design --model massbank.model --candidates structures.tsv --out panels
        """;

    private readonly TargetOptions targets = new();
    private readonly PanelOptions panels = new();
    private readonly Option<string> output = Cli.Options.Out();
    private readonly Option<Polarity?> polarity = Cli.Options.Choice<Polarity?>(
        "--polarity",
        "Design for one ion mode, not for all that the model has.",
        ("positive|pos", Polarity.Positive),
        ("negative|neg", Polarity.Negative)
    );

    public DesignCommand(Terminal terminal)
        : base("design", Summary, terminal) => Offer([output, .. targets.All, polarity, .. panels.All, Overwrite]);

    protected override async Task RunAsync(ParseResult parsed, JobFrame frame)
    {
        var folder = parsed.GetRequiredValue(output);
        var only = parsed.GetValue(polarity);
        var model = await frame.ReadAsync(() => targets.ReadModel(parsed, frame.Inputs));
        var mode = only is { } chosen ? Words.Lower(chosen) : null;
        Polarity[] modes = [.. model.Polarities.Select(part => part.Library.Polarity).Where(own => own == (only ?? own))];
        if (modes.Length == 0)
            throw new InputException($"{parsed.GetValue(targets.Model)} has no model of {mode} mode. Train it on spectra of that mode.");
        var candidates = await frame.ReadAsync(() => targets.ReadCandidates(parsed, frame));
        Claim(
            parsed,
            frame,
            folder,
            [.. targets.Settings(parsed), new("polarity", mode), .. panels.Settings(parsed)],
            PredictionsName,
            PanelName,
            PrecursorsName,
            SkylineList.FileName
        );
        WarnOfSkipped(frame, candidates.Skipped, "candidates");

        Precursor[] precursors = [.. modes.SelectMany(own => Precursor.Group(candidates.Targets, own))];
        var designs = await frame.RunAsync(runner => new MrmPanelJob(model, runner).DesignAsync(precursors, panels.Read(parsed)));
        var transitions = designs.Sum(design => design.Panel.Transitions.Length);
        PanelChecks.WarnOfEmpty(designs, panels.Read(parsed), frame.Terminal);
        frame.Publish(
            [
                (PredictionsName, stream => PredictionTable.Write(stream, model, designs)),
                (PanelName, stream => MrmTables.WritePanel(stream, designs, model.BandEnergiesEv)),
                (PrecursorsName, stream => MrmTables.WriteCandidates(stream, designs)),
                (SkylineList.FileName, stream => SkylineList.Write(stream, designs, model.BandEnergiesEv, targets.RtWindowSeconds(parsed))),
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, candidates.Skipped)),
                frame.Report(new DesignReport(model, designs, candidates, panels.Read(parsed))),
            ],
            new JsonObject
            {
                ["method"] = Words.Lower(model.Method),
                ["candidates"] = candidates.Targets.Length,
                ["skipped"] = candidates.Skipped.Count,
                ["precursors"] = designs.Length,
                ["transitions"] = transitions,
            }
        );
        frame.SumUp(
            (
                "Panels",
                $"{Words.Count(transitions, "transition")} for {Words.Count(designs.Length, "precursor")} "
                    + $"of {Words.Count(candidates.Targets.Length, "candidate")}"
            ),
            ("Skyline", Path.Combine(folder, SkylineList.FileName))
        );
    }
}
