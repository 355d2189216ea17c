using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Network;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>A paragraph for a paper, which says only what this run did, and lists the works that it names.</summary>
internal static class ReportMethods
{
    public static Methods Build(ReportData data, RunFacts run)
    {
        string?[] sentences =
        [
            Alignment(data),
            Search(data, run),
            new ModelMethods(data, run).Text,
            data.Input.Modes is { } modes ? ReportModes.Method(modes, data.Settings.Model) : null,
            Sampling(data),
            Acceptance(data),
            data.Input.Check is { } check
                ? $"The q-values were checked by a second annotation with {Words.Count(check.Decoys, "decoy")}."
                : null,
            Comparison(data.Input.Graph?.Comparison),
            IdentificationMethods.Text(data, run),
        ];
        return Methods.Citing(string.Join(' ', sentences.OfType<string>()));
    }

    private static string? Alignment(ReportData data) =>
        data.Result.Details["alignment"] is { } alignment
            ? $"The feature tables of {alignment["runs"]} runs were aligned within "
                + $"{(double?)alignment["tolerance_ppm"]:0.#} ppm and {(double?)alignment["tolerance_seconds"]:0.#} s."
            : null;

    private static string Search(ReportData data, RunFacts run)
    {
        var study = data.Study;
        var sources = CandidateSources.Of(run.Sources, data.Input.Databases.Length == 0, run.Settings);
        var formulas = Words.Count(study.Candidates.Count, "formula");
        var readAs = run.Sources.Any(input => input.Role == "adducts")
            ? "a listed ion"
            : study.Ions[IonList.Principal(study.Ions)].Adduct.Name;
        var enumerated =
            $"the formulas within {sources.Bounds} that fit a feature as {readAs}, "
            + $"enumerated under the rules of {Citation.KindAndFiehn.InText}";
        var searched =
            sources.IsDeNovo ? enumerated
            : sources.IsBuiltIn ? "its built-in library of common metabolites and lipids"
            : sources.Bounds is null ? sources.DatabaseNames
            : $"{sources.DatabaseNames} and {enumerated}";
        return $"{Words.Count(data.Peaks.Count, "feature")} "
            + $"({(data.Input.Modes is null ? $"{data.Result.PolarityText(0)} ion mode" : "both ion modes")}) "
            + $"{(data.Peaks.Count == 1 ? "was" : "were")} annotated with Ionweave {run.Version} against {searched} ({formulas}), "
            + $"allowing {Words.Count(study.Ions.Length, "ion type")} within {study.Instrument.WindowPpm:0.##} ppm.";
    }

    private static string? Sampling(ReportData data)
    {
        var settings = data.Settings;
        if (Array.TrueForAll(data.Input.Shards, shard => shard.IsExact))
            return null;
        var unsettled = Array.FindAll(data.Annotation.Compounds, compound => !compound.Precision.IsConverged).Length;
        return "The posterior was sampled by Markov chain Monte Carlo "
            + $"({Words.Count(settings.Chains, "chain")}, seed {settings.Seed}). "
            + $"{(unsettled == 0 ? "All formulas" : $"All but {Words.Count(unsettled, "formula")}")} "
            + $"reached a split R-hat of at most {Precision.MaxRHat} "
            + $"and a Monte Carlo standard error of at most {Precision.MaxCompoundMcse} ({Citation.Vehtari.InText}).";
    }

    private static string Acceptance(ReportData data) =>
        $"{Words.Count(data.Accepted, "formula")} had a q-value of at most {ReportData.MaxQValue}, the q-value being the mean "
        + (
            data.Settings.Model == ModelKind.Joint
                ? "probability of absence among the formulas at least as likely."
                : "of one minus the score among the formulas that scored at least as high."
        );

    private static string? Comparison(GroupComparison? comparison) =>
        comparison is not { TestedPairs: > 0 }
            ? null
            : $"Pearson correlations of log intensities were compared between {comparison.Groups.Length} groups of samples for "
                + $"{Words.Count(comparison.TestedPairs, "pair")} of annotated features by a likelihood-ratio test, with no p-value let "
                + $"below its rank in {GroupComparison.Shuffles} shuffles of the groups; {comparison.DifferingPairs:N0} differed at a "
                + $"false discovery rate of {GroupComparison.FalseDiscoveryRate} ({Citation.BenjaminiAndHochberg.InText}).";
}
