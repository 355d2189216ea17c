using System.Text.Json.Nodes;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Reports.Cliques;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Cliques;

/// <summary>One <c>cliques</c> from files to files, on one run or on a cohort.</summary>
internal static class CliquesRun
{
    private const string EdgesName = "edges.tsv";

    public static async Task RunAsync(CliquesRequest request, JobFrame frame)
    {
        if (request.Edges is not null)
        {
            await OneRunAsync(request, request.Features[0], null, frame);
            return;
        }

        var list = await frame.ReadAsync(() => RunList.Find(request.Features, request.Raws, frame.Terminal));
        await (
            list is { Aligned: { } table, Runs: [var only] }
                ? OneRunAsync(request, table.Path, only.Raw.Path, frame)
                : CohortAsync(request, list, frame)
        );
    }

    private static async Task OneRunAsync(CliquesRequest request, string table, string? raw, JobFrame frame)
    {
        var inputs = await frame.ReadAsync(() => CliqueInputs.Read(request, table, raw, frame.Inputs, frame.Cancellation));
        Claim(request, inputs.Features.Unit, frame);
        var result = await frame.RunAsync(runner =>
            new CliqueJob(inputs.Peaks, inputs.Network, inputs.Ions, request.Settings, runner).RunAsync()
        );
        if (!result.IsConverged)
        {
            frame.Terminal.Warn(
                $"The likelihood was still rising after {result.LogLikelihoods.Length} rounds. More --searches may find better cliques."
            );
        }

        var output = new CliqueOutput(new CliqueTables(inputs.Ids, inputs.RowOfPeak, inputs.Peaks, result), inputs.Network);
        List<(string, Action<Stream>)> files =
        [
            frame.Report(new CliqueReport(request, output, inputs.Run is { } run ? run.ProfileOf : null)),
        ];
        if (request.SaveEdges)
            files.Add((EdgesName, stream => EdgeFile.Write(stream, inputs.Ids, new CosineSweep(inputs.Run!.Profiles).ForEach)));
        Publish(output, files, output.Details(), $"log-likelihood {result.LogLikelihood:0.00}", frame);
    }

    private static async Task CohortAsync(CliquesRequest request, RunList list, JobFrame frame)
    {
        var cohort = await frame.ReadAsync(() => RawCohort.Read(request, list, frame.Inputs));
        Claim(request, request.Table.RtUnit, frame, new Setting("correlation", request.Settings.UsesCorrelation ? "on" : "off"));
        var consensus = await frame.RunAsync(runner => new ConsensusJob(cohort, frame.Inputs, runner).RunAsync());
        if (!consensus.Result.IsConverged)
            frame.Terminal.Warn("The likelihood of some searches was still rising at their end. More --searches may find better cliques.");
        if (consensus.Unseen is > 0 and var unseen)
            frame.Terminal.Warn($"No run has a peak shape for {Words.Count(unseen, "feature")}. Each is a clique of its own.");
        var report = frame.Report(new CliqueReport(request, consensus.Cliques, consensus.ProfileOf, consensus));
        Publish(consensus.Cliques, [.. consensus.Files(frame), report], consensus.Details(), Support(), frame);

        string Support() =>
            $"the consensus of {Words.Count(consensus.UsedRuns, "run")}"
            + (double.IsNaN(consensus.Support) ? "" : $", which support their links {100 * consensus.Support:0}% of the time");
    }

    private static void Claim(CliquesRequest request, TimeUnit? unit, JobFrame frame, params Setting[] own)
    {
        Setting[] settings =
        [
            Setting.Of("polarity", request.Polarity),
            new("ppm", request.Settings.Ppm),
            Setting.Of("score", request.Settings.Score),
            new("bounds", request.Bounds is { } bounds ? Words.Lower(bounds) : null),
            new("searches", request.Settings.Searches),
            new("seed", request.Settings.Seed),
            new("save_edges", request.SaveEdges),
            .. own,
            .. request.Table.Describe(unit),
        ];
        string[] names = [CliqueTables.CliquesName, CliqueTables.MassesName, EdgesName, .. ConsensusOutput.FileNames, ReportPage.FileName];
        frame.Claim("cliques", settings, request.Out, names, request.Overwrite);
    }

    private static void Publish(CliqueOutput output, List<(string, Action<Stream>)> files, JsonObject details, string merit, JobFrame frame)
    {
        var tables = output.Tables;
        frame.Publish([(CliqueTables.CliquesName, tables.WriteCliques), (CliqueTables.MassesName, tables.WriteMasses), .. files], details);
        frame.SumUp(
            ("Cliques", $"{tables.Result.Cliques.Length:N0}, of which {output.Singles:N0} hold one feature; {merit}"),
            ("Masses", $"{tables.Compounds.Length:N0} with two or more adducts, which explain {Words.Count(output.Annotated, "feature")}"),
            ("Isotopes", Words.Count(output.Isotopologues, "feature"))
        );
    }
}
