using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>A paragraph for a paper, which says only what this run did.</summary>
internal static class ReportMethods
{
    private static readonly Citation Sumner = new(
        "Sumner LW, Amberg A, Barrett D, et al. (2007). "
            + "Proposed minimum reporting standards for chemical analysis. Metabolomics 3:211-221.",
        "10.1007/s11306-007-0082-2"
    );

    public static Methods Build(ReportData data, string version)
    {
        var request = data.Input;
        var study = data.Study;
        var settings = data.Settings;
        var databases =
            request.Databases.Length == 0
                ? "its built-in library of common metabolites"
                : string.Join(" and ", request.Databases.Select(Path.GetFileName));
        var citations = new List<Citation>();
        string[] sentences =
        [
            $"{Words.Count(data.Peaks.Count, "feature")} ({Words.Lower(request.Polarity)} "
                + $"ion mode) were annotated with Ionweave {version} against {databases} "
                + $"({Words.Count(study.Candidates.Length, "formula")}), "
                + $"allowing {Words.Count(study.Ions.Length, "ion type")} within {settings.WindowPpm} ppm.",
            Model(data, citations),
            Sampling(data, citations),
            $"{data.Accepted:N0} formulas had a q-value of at most {ReportData.MaxQValue}, "
                + "the q-value being the mean probability of absence among the formulas at least as likely.",
            "The annotations are putative and do not use fragmentation spectra, "
                + "so they are not identifications in the sense of Sumner et al. (2007).",
        ];
        citations.Add(Sumner);
        return new Methods(string.Join(' ', sentences.Where(sentence => sentence.Length > 0)), citations);
    }

    private static string Model(ReportData data, List<Citation> citations)
    {
        switch (data.Settings.Model)
        {
            case ModelKind.Mass:
                return "Each feature's candidates were weighed by a Gaussian likelihood of their mass error alone.";
            case ModelKind.MetAssign:
                citations.Add(Citation.MetAssign);
                return "Features were clustered by retention time, and assigned to isotopologues and adducts, "
                    + "with the Bayesian model of MetAssign (Daly et al. 2014).";
            case ModelKind.Network:
                citations.AddRange([Citation.Rogers, Citation.ProbMetab]);
                return "Formulas were weighed by their mass error and by their biochemical connections "
                    + "to the formulas of other features (Rogers et al. 2009; Silva et al. 2014).";
            default:
                return Joint(data, citations);
        }
    }

    private static string Joint(ReportData data, List<Citation> citations)
    {
        citations.Add(Citation.MetAssign);
        List<string> evidence = ["mass error", "isotope patterns", "adducts and in-source losses", "co-elution"];
        if (data.Study.PeakShapes is not null)
            evidence.Add("the similarity of peak shapes");
        if (data.Study.ExpectedTimes is not null)
            evidence.Add("expected retention times");
        if (data.Settings.Neighbours)
        {
            evidence.Add("the presence of biochemical neighbours (after Rogers et al. 2009)");
            citations.Add(Citation.Rogers);
        }

        return "A Bayesian model that explains features in groups, building on MetAssign (Daly et al. "
            + "2014), weighed each formula against other formulas, "
            + $"unknown compounds and background by {string.Join(", ", evidence.SkipLast(1))} and {evidence[^1]}. "
            + $"Its error models were learned from the data{(data.Settings.FlatPrior ? ", and every formula had the same prior" : "")}.";
    }

    private static string Sampling(ReportData data, List<Citation> citations)
    {
        var settings = data.Settings;
        if (Array.TrueForAll(data.Input.Shards, shard => shard.IsExact))
            return "";
        citations.Add(Citation.Vehtari);
        var unsettled = Array.FindAll(data.Annotation.Compounds, compound => !compound.Precision.IsConverged).Length;
        return "Probabilities were estimated by Markov chain Monte Carlo "
            + $"({Words.Count(settings.Chains, "chain")}, seed {settings.Seed}). "
            + $"{(unsettled == 0 ? "All formulas" : $"All but {Words.Count(unsettled, "formula")}")} "
            + $"reached a split R-hat of at most {Precision.MaxRHat} "
            + $"and a Monte Carlo standard error of at most {Precision.MaxCompoundMcse} (Vehtari et al. 2021).";
    }
}
