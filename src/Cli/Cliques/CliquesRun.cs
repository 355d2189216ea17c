using System.Text.Json.Nodes;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Report;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;

namespace Ionweave.Cli.Cliques;

/// <summary>One <c>cliques</c> from files to files.</summary>
internal sealed class CliquesRun(CliquesRequest request, CliqueInputs inputs, CliqueResult result, JobFrame frame)
{
    private const string EdgesName = "edges.tsv";

    private readonly CliqueTables tables = new(inputs.Ids, inputs.RowOfPeak, inputs.Peaks, result);
    private readonly int isotopologues = result.Peaks.Where((found, peak) => found.MonoisotopicPeak != peak).Count();
    private readonly int annotated = result.Peaks.Count(found => found.Readings[0].IonCount > 1);
    private readonly int singles = result.Cliques.Count(clique => clique.Count == 1);

    public static async Task RunAsync(CliquesRequest request, JobFrame frame)
    {
        var inputs = await frame.ReadAsync(() => CliqueInputs.Read(request, frame, frame.Cancellation));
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
        new CliquesRun(request, inputs, result, frame).Publish();
    }

    private static Setting[] Describe(CliquesRequest request, CliqueInputs inputs) =>
        [
            Setting.Of("polarity", request.Polarity),
            new("ppm", request.Settings.Ppm),
            Setting.Of("score", request.Settings.Score),
            new("bounds", request.Bounds is { } bounds ? Options.Lower(bounds) : null),
            new("searches", request.Settings.Searches),
            new("seed", request.Settings.Seed),
            new("save_edges", request.SaveEdges),
            .. request.Table.Describe(inputs.Features.Unit),
        ];

    private void Publish()
    {
        List<(string, Action<Stream>)> files =
        [
            (CliqueTables.CliquesName, tables.WriteCliques),
            (CliqueTables.MassesName, tables.WriteMasses),
            (ReportPage.FileName, WriteReport),
        ];
        if (request.SaveEdges)
            files.Add((EdgesName, stream => EdgeFile.Write(stream, inputs.Ids, new CosineSweep(inputs.Run!.Profiles).ForEach)));
        frame.Publish(files, Details());
        frame.SumUp(
            ("Cliques", $"{result.Cliques.Length:N0}, of which {singles:N0} hold one feature; log-likelihood {result.LogLikelihood:0.00}"),
            ("Masses", $"{tables.Compounds.Length:N0} with two or more adducts, which explain {Terminal.Count(annotated, "feature")}"),
            ("Isotopes", Terminal.Count(isotopologues, "feature"))
        );
    }

    private JsonObject Details() =>
        new()
        {
            ["converged"] = result.IsConverged,
            ["shards"] = Json.List(result.Shards, blocks => new JsonObject { ["features"] = blocks.Sum(), ["parts"] = blocks.Length }),
            ["features"] = inputs.Peaks.Count,
            ["edges"] = inputs.Network.EdgeCount,
            ["cliques"] = result.Cliques.Length,
            ["isotopologues"] = isotopologues,
            ["neutral_masses"] = tables.Compounds.Length,
            ["features_with_mass"] = annotated,
            ["log_likelihood"] = Json.Rounded(result.LogLikelihood),
            ["log_likelihood_of_singletons"] = Json.Rounded(inputs.Network.SingletonLogLikelihood),
            ["log_likelihood_by_round"] = Json.List(result.LogLikelihoods, Json.Rounded),
            ["mass_spread_ppm"] = Json.Rounded(result.Model.SpreadPpm),
        };

    private void WriteReport(Stream stream)
    {
        var blocks = new CliqueBlocks(tables, inputs.Run);
        var headlines = new Headlines(
            new Headline($"{result.Cliques.Length:N0}", "cliques", $"of {Terminal.Count(inputs.Peaks.Count, "feature")}"),
            new Headline($"{tables.Compounds.Length:N0}", "neutral masses", $"explain {Terminal.Count(annotated, "feature")}"),
            new Headline($"{isotopologues:N0}", "isotopologues"),
            new Headline(
                $"{result.LogLikelihood:N1}",
                "log-likelihood",
                $"{inputs.Network.SingletonLogLikelihood:N1} without grouping",
                result.IsConverged ? Tone.Auto : Tone.Orange
            )
        );
        var evidence =
            request.Settings.Score == ScoreKind.Paper
                ? "the frequencies of their adducts"
                : "adduct frequencies, mass errors, intensities and peak shapes";
        var methods = new Methods(
            $"Features were grouped with Ionweave {Application.Version} into the cliques of highest likelihood, "
                + "given the cosine similarities of their elution profiles (Senan et al. 2019). "
                + $"Within each clique, isotopologues and {inputs.Ions.Length} kinds of {Options.Lower(request.Polarity)} "
                + $"ion were matched at {request.Settings.Ppm} ppm, and annotations were ranked by {evidence}.",
            Citation.CliqueMS
        );
        frame
            .StartReport("Cliques", headlines)
            .Section("Cliques", blocks.Cliques)
            .Section("Masses", blocks.Masses())
            .Section("Map", blocks.Map())
            .EndWithMethods(frame, methods)
            .Write(stream);
    }
}
