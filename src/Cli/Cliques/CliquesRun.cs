using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Reports.Cliques;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Cliques;

/// <summary>One <c>cliques</c> from files to files.</summary>
internal static class CliquesRun
{
    private const string EdgesName = "edges.tsv";

    public static async Task RunAsync(CliquesRequest request, JobFrame frame)
    {
        var inputs = await frame.ReadAsync(() => CliqueInputs.Read(request, frame.Inputs, frame.Cancellation));
        string[] names = [CliqueTables.CliquesName, CliqueTables.MassesName, EdgesName, ReportPage.FileName];
        frame.Claim("cliques", Describe(request, inputs), request.Out, names, request.Overwrite);
        var result = await frame.RunAsync(runner =>
            new CliqueJob(inputs.Peaks, inputs.Network, inputs.Ions, request.Settings, runner).RunAsync()
        );
        if (!result.IsConverged)
        {
            frame.Terminal.Warn(
                $"The likelihood was still rising after {result.LogLikelihoods.Length} rounds. More --searches may find better cliques."
            );
        }
        Publish(request, new CliqueOutput(inputs, result), frame);
    }

    private static Setting[] Describe(CliquesRequest request, CliqueInputs inputs) =>
        [
            Setting.Of("polarity", request.Polarity),
            new("ppm", request.Settings.Ppm),
            Setting.Of("score", request.Settings.Score),
            new("bounds", request.Bounds is { } bounds ? Words.Lower(bounds) : null),
            new("searches", request.Settings.Searches),
            new("seed", request.Settings.Seed),
            new("save_edges", request.SaveEdges),
            .. request.Table.Describe(inputs.Features.Unit),
        ];

    private static void Publish(CliquesRequest request, CliqueOutput output, JobFrame frame)
    {
        var (inputs, result) = output;
        var tables = output.Tables;
        List<(string, Action<Stream>)> files =
        [
            (CliqueTables.CliquesName, tables.WriteCliques),
            (CliqueTables.MassesName, tables.WriteMasses),
            frame.Report(new CliqueReport(request, output)),
        ];
        if (request.SaveEdges)
            files.Add((EdgesName, stream => EdgeFile.Write(stream, inputs.Ids, new CosineSweep(inputs.Run!.Profiles).ForEach)));
        frame.Publish(files, output.Details());
        frame.SumUp(
            (
                "Cliques",
                $"{result.Cliques.Length:N0}, of which {output.Singles:N0} hold one feature; log-likelihood {result.LogLikelihood:0.00}"
            ),
            ("Masses", $"{tables.Compounds.Length:N0} with two or more adducts, which explain {Words.Count(output.Annotated, "feature")}"),
            ("Isotopes", Words.Count(output.Isotopologues, "feature"))
        );
    }
}
