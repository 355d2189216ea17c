using System.Globalization;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Report;
using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Cli.Benchmarks;

/// <summary>One <c>benchmark</c> from files to files: read, draw the decoys, run the grid, write, and sum up.</summary>
internal static class BenchmarkRun
{
    public static async Task RunAsync(BenchmarkRequest request, JobFrame frame)
    {
        var terminal = frame.Terminal;
        var (features, ions, truth, decoys) = await frame.ReadAsync(() => Read(request, frame));
        string[] names = [.. BenchmarkTables.All.Select(table => table.Name), ReportPage.FileName];
        frame.Claim("benchmark", [.. request.Describe(), .. request.Table.Describe(features.Unit)], request.Out, names, request.Overwrite);

        // A size that the decoys do not reach is run, and labelled, as the size that they do.
        var grid = request.Grid with
        {
            Sizes = [.. request.Grid.Sizes.Select(size => Math.Min(size, decoys.Values.First().Length)).Distinct()],
        };
        terminal.Say(
            $"{Terminal.Count(features.Table.Count, "feature")}, {Terminal.Count(truth.Present.Count, "present formula")}, "
                + $"{Terminal.Count((int)grid.Count, "annotation")} to run."
        );
        var rows = await frame.RunAsync(runner =>
            new BenchmarkJob(features.Table, ions, truth, decoys, request.Settings).RunAsync(grid, runner)
        );
        var unconverged = rows.Sum(row => row.Verdicts.Count(verdicts => !verdicts.IsConverged));
        if (unconverged > 0)
        {
            terminal.Warn(
                $"Some chains had not converged in {unconverged:N0} of {Terminal.Count((int)grid.Count, "annotation")}. "
                    + "runs.tsv says which."
            );
        }

        frame.Publish(
            [
                .. BenchmarkTables.All.Select(table => (table.Name, (Action<Stream>)(stream => table.Write(stream, rows)))),
                (ReportPage.FileName, stream => new BenchmarkReport(request, rows, truth).Build(frame).Write(stream)),
            ],
            new JsonObject
            {
                ["converged"] = unconverged == 0,
                ["features"] = features.Table.Count,
                ["present_formulas"] = truth.Present.Count,
                ["annotations"] = grid.Count,
            }
        );
        Summarise(rows, terminal);
        frame.SumUp();
    }

    private static (FeatureFile, IonType[], KnownTruth, Dictionary<long, Formula[]>) Read(BenchmarkRequest request, JobFrame frame)
    {
        var features = frame.Inputs.Read("features", request.Features, request.Table.Read);
        var lists = new CompoundLists(frame.Inputs);
        var present = lists.Formulas("present", request.Present).ToHashSet();
        var labels = request.Truth is null
            ? null
            : frame.Inputs.Read("truth", request.Truth, file => TruthReader.Read(file, features.Table, present));
        var ions = frame.Inputs.ReadIons(request.Adducts, request.Polarity) ?? IonList.Default(request.Polarity);
        CheckPeaks(request, features, frame.Terminal);

        var source = request.From is null
            ? new DecoySource(
                null,
                null,
                request.DecoyPpm,
                RangeDecoys.UsualMinMass,
                RangeDecoys.UsualMaxMass,
                CompoundLists.Suspected(present).ToHashSet()
            )
            : new DecoySource(lists.Formulas("from", request.From), null, request.DecoyPpm, 0, DatabaseReader.MaxMass, present);
        return (
            features,
            ions,
            new KnownTruth(present, labels),
            Draw(request.Masses == DecoyMasses.Near ? source with { Near = [.. present] } : source, request, frame.Terminal)
        );
    }

    private static void CheckPeaks(BenchmarkRequest request, FeatureFile features, Terminal terminal)
    {
        foreach (var model in request.Grid.Models)
            FeatureChecks.RequireColumns(request.Features, features, model);
        var cutoff = request.Grid.Cutoffs.Max();
        if (cutoff > 0 && !features.Table.HasIntensities)
        {
            throw new InputException(
                $"{request.Features} has no column of intensities above 0. Add one named \"intensity\", or leave out --cutoffs."
            );
        }

        var peaks = Peaks.From(features.Table, out _);
        if (peaks.LogIntensity[0] < Math.Log(cutoff))
        {
            throw new InputException(
                $"No feature of {request.Features} reaches the cut-off {cutoff}: "
                    + $"the strongest has {Math.Exp(peaks.LogIntensity[0]):0}. Lower --cutoffs."
            );
        }

        FeatureChecks.WarnOfOddPeaks(request.Features, peaks, request.Polarity, terminal);
    }

    private static Dictionary<long, Formula[]> Draw(DecoySource source, BenchmarkRequest request, Terminal terminal)
    {
        var wanted = request.Grid.Sizes.Max();
        var near = 0;
        var decoys = new Dictionary<long, Formula[]>();
        foreach (var seed in request.Grid.Seeds)
        {
            var first = source.Draw(wanted, seed);
            near = first.Length;
            decoys[seed] = source.Fill(first, wanted, seed);
        }

        var drawn = decoys.Values.First().Length;
        if (near < drawn)
        {
            terminal.Warn(
                $"Only {near:N0} formulas exist within {source.Ppm} ppm of the compounds. "
                    + "Decoys beyond those are from across the range of mass."
            );
        }

        if (drawn < wanted)
            terminal.Warn($"Only {drawn:N0} decoys exist, fewer than the {wanted:N0} asked for. Larger sizes are run as {drawn:N0}.");
        return decoys;
    }

    private static void Summarise(BenchmarkRow[] rows, Terminal terminal)
    {
        terminal.Say("");
        terminal.Say("   decoys    cut-off  model      peak F1  TPR 5%  TPR 1%  decoy share and found at q <= 0.05");
        foreach (var row in rows)
        {
            var scores = row.Scores;
            var accepted = row.Scores.AtQValue(0.05);
            terminal.Say(
                string.Format(
                    CultureInfo.InvariantCulture,
                    "{0,9:N0} {1,10:#,0.###}  {2,-10} {3,7:0.00} {4,7:0.00} {5,7:0.00} {6,12:0.00} {7,9:0.00}",
                    row.Decoys,
                    row.Cutoff,
                    row.Model,
                    scores.PeakF1.Value,
                    scores.TprAt(0.05).Value,
                    scores.TprAt(0.01).Value,
                    accepted.Count > 0 ? accepted.DecoyShare.Value : "-",
                    accepted.Found.Value
                )
            );
        }
    }
}
