using System.Globalization;
using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Reports.Benchmarks;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Benchmarks;

/// <summary>One <c>benchmark</c> from files to files: read, draw the decoys, run the grid, write, and sum up.</summary>
internal static class BenchmarkRun
{
    public static async Task RunAsync(BenchmarkRequest request, JobFrame frame)
    {
        var terminal = frame.Terminal;
        var inputs = await frame.ReadAsync(() => BenchmarkInputs.Read(request, frame.Inputs));
        var (features, ions, truth, source) = inputs;
        string[] names = [.. BenchmarkTables.All.Select(table => table.Name), ReportPage.FileName];
        frame.Claim("benchmark", [.. request.Describe(), .. request.Table.Describe(features.Unit)], request.Out, names, request.Overwrite);

        var draws = await frame.RunAsync(runner => BenchmarkJob.DrawAsync(source, request.Grid, runner));
        var decoys = request.Grid.Seeds.Zip(draws, (seed, draw) => (seed, draw.Formulas)).ToDictionary();
        inputs.WarnOfShortage(request.Grid.Sizes.Max(), draws[0].Formulas.Count, draws[^1].Unfilled, terminal);

        // A size that the decoys do not reach is run, and labelled, as the size that they do.
        var grid = request.Grid with
        {
            Sizes = [.. request.Grid.Sizes.Select(size => Math.Min(size, draws[0].Formulas.Count)).Distinct()],
        };
        terminal.Say(
            $"{Words.Count(features.Table.Count, "feature")}, {Words.Count(truth.Present.Count, "present formula")}, "
                + $"{Words.Count((int)grid.Count, "annotation")} to run."
        );
        var rows = await frame.RunAsync(runner =>
            new BenchmarkJob(BenchmarkSample.Of(features.Table, ions, request.Polarity, truth), decoys, request.Settings).RunAsync(
                grid,
                runner
            )
        );
        var unconverged = rows.Sum(row => row.Verdicts.Count(verdicts => !verdicts.IsConverged));
        if (unconverged > 0)
        {
            terminal.Warn(
                $"Some chains had not converged in {unconverged:N0} of {Words.Count((int)grid.Count, "annotation")}. "
                    + "runs.tsv says which."
            );
        }

        frame.Publish(
            [
                .. BenchmarkTables.All.Select(table => (table.Name, (Action<Stream>)(stream => table.Write(stream, rows)))),
                frame.Report(new BenchmarkReport(request, rows, truth)),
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
