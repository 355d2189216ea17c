using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Cliques;

/// <summary>The page of <c>cliques</c>.</summary>
internal sealed record CliqueReport(CliquesRequest Request, CliqueOutput Output) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var (inputs, result) = Output;
        var blocks = new CliqueBlocks(Output.Tables, inputs.Run);
        var headlines = new Headlines(
            new Headline($"{result.Cliques.Length:N0}", "cliques", $"of {Words.Count(inputs.Peaks.Count, "feature")}"),
            new Headline($"{Output.Tables.Compounds.Length:N0}", "neutral masses", $"explain {Words.Count(Output.Annotated, "feature")}"),
            new Headline($"{Output.Isotopologues:N0}", "isotopologues"),
            new Headline(
                $"{result.LogLikelihood:N1}",
                "log-likelihood",
                $"{inputs.Network.SingletonLogLikelihood:N1} without grouping",
                result.IsConverged ? Tone.Auto : Tone.Orange
            )
        );
        var evidence =
            Request.Settings.Score == ScoreKind.Paper
                ? "the frequencies of their adducts"
                : "adduct frequencies, mass errors, intensities and peak shapes";
        var methods = new Methods(
            $"Features were grouped with Ionweave {run.Version} into the cliques of highest likelihood, "
                + "given the cosine similarities of their elution profiles (Senan et al. 2019). "
                + $"Within each clique, isotopologues and {inputs.Ions.Length} kinds of {Words.Lower(Request.Polarity)} "
                + $"ion were matched at {Request.Settings.Ppm} ppm, and annotations were ranked by {evidence}.",
            Citation.CliqueMS
        );
        return run.StartReport("Cliques", headlines)
            .Section("Cliques", blocks.Cliques)
            .Section("Masses", blocks.Masses())
            .Section("Map", blocks.Map())
            .Section("Methods", run.MethodsSection(methods));
    }
}
