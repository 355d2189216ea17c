using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Cliques;

/// <summary>The page of <c>cliques</c>.</summary>
/// <param name="ProfileOf">Null if the cosines came from a table.</param>
/// <param name="Consensus">Null for one run.</param>
internal sealed record CliqueReport(
    CliquesRequest Request,
    CliqueOutput Output,
    Func<int, (double[] ScanSeconds, ElutionProfile Profile)>? ProfileOf,
    ConsensusOutput? Consensus = null
) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var tables = Output.Tables;
        var result = tables.Result;
        var blocks = new CliqueBlocks(tables, ProfileOf);
        var tone = result.IsConverged ? Tone.Auto : Tone.Orange;
        var headlines = new Headlines(
            new Headline($"{result.Cliques.Length:N0}", "cliques", $"of {Words.Count(tables.Peaks.Count, "feature")}"),
            new Headline($"{tables.Compounds.Length:N0}", "neutral masses", $"explain {Words.Count(Output.Annotated, "feature")}"),
            new Headline($"{Output.Isotopologues:N0}", "isotopologues"),
            Consensus is { Support: var support }
                ? new Headline(
                    $"{Consensus.UsedRuns:N0}",
                    "runs",
                    double.IsNaN(support) ? "" : $"support {100 * support:0}% of the links",
                    tone
                )
                : new Headline(
                    $"{result.LogLikelihood:N1}",
                    "log-likelihood",
                    $"{Output.Network!.SingletonLogLikelihood:N1} without grouping",
                    tone
                )
        );
        var evidence =
            Request.Settings.Score == ScoreKind.Paper
                ? "the frequencies of their adducts"
                : "adduct frequencies, mass errors, intensities and peak shapes";
        var merging = Consensus is null
            ? ""
            : $"This was done in each of {Words.Count(Consensus.UsedRuns, "run")}, and the consensus was found by the same search, "
                + "with the share of runs that group two features in place of their squared cosine"
                + (Request.Settings.UsesCorrelation ? ", weighed by the correlation of their heights across the runs. " : ". ");
        var methods = new Methods(
            $"Features were grouped with Ionweave {run.Version} into the cliques of highest likelihood, "
                + $"given the cosine similarities of their elution profiles (Senan et al. 2019). {merging}"
                + $"Within each clique, isotopologues and {result.Model.Ions.Length} kinds of {Words.Lower(Request.Polarity)} "
                + $"ion were matched at {Request.Settings.Ppm} ppm, and annotations were ranked by {evidence}.",
            Citation.CliqueMS
        );
        var page = run.StartReport("Cliques", headlines)
            .Section("Cliques", blocks.Cliques)
            .Section("Masses", blocks.Masses())
            .Section("Map", blocks.Map());
        return (Consensus is null ? page : page.Section("Runs", Runs(Consensus))).Section("Methods", run.MethodsSection(methods));
    }

    private static Table Runs(ConsensusOutput consensus)
    {
        var runs = consensus.Runs;
        return new Table("Runs", runs.Length)
        {
            Caption =
                "A link joins two features of one clique. A run that supports far fewer links than the others has poor or shifted peaks.",
            Columns =
            [
                Column.Text("Run", r => runs[r].Files.Name),
                Column.Text("Used", r => runs[r].CliqueOfRow is null ? "no" : "yes"),
                Column.Number("Scans", r => runs[r].Run.ScanSeconds.Length),
                Column.Number("Features shown", r => runs[r].Run.Shown),
                Column.Number("Own cliques", r => runs[r].Cliques),
                Column.Number("Support", consensus.SupportBy, 2) with
                {
                    Help = "Of the consensus links whose features this run shows, the share that its own cliques have too.",
                },
            ],
        };
    }
}
