using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Models.Network;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The sentences of the methods paragraph that say how the model weighed the formulas, and what its numbers are.</summary>
internal sealed class ModelMethods(ReportData data, RunFacts run)
{
    private const double PublishedIntensitySd = 1e4;

    private Study Study => data.Study;

    private string? Priors => Study.PriorOdds.Length > 0 ? "the prior weights of the database" : null;

    private string? Times =>
        Study.ExpectedTimes is null ? null
        : data.Result.Details["retention"]?["cross_validated_q2"]?.GetValue<double>() > 0
            ? "expected retention times (with predictions from descriptors)"
        : "the retention times of the database";

    private string Connections =>
        FileOf("reactions") is { } reactions ? $"the reactions of {reactions}"
        : FileOf("transformations") is { } changes ? $"the transformations of {changes}"
        : "a built-in list of common transformations";

    public string Text =>
        data.Settings.Model switch
        {
            ModelKind.Mass => Mass(),
            ModelKind.MetAssign => MetAssign(data.Settings.MetAssign),
            ModelKind.Network => Network(data.Settings.Network),
            _ => Joint(),
        };

    private static string Mass() =>
        "Each feature's candidates were weighed by a Gaussian likelihood of their mass error alone, with the window as three standard "
        + "deviations. A formula's score, which is not a calibrated probability, is 1 - exp(-s) for the sum s of its features' shares.";

    private static string MetAssign(MetAssignSettings settings) =>
        "Features were clustered by retention time, and assigned to isotopologues and adducts, with the Bayesian model of MetAssign "
        + $"({Citation.MetAssign.InText}), taking the window as two standard deviations of the mass error, a concentration of "
        + $"{settings.Concentration}, up to {Words.Count(settings.Isotopologues, "isotopologue")} of each adduct, "
        + $"and standard deviations of {settings.TimeSdSeconds} s for times and {settings.IntensitySd:#,0.###} for intensities"
        + (settings.IntensitySd == PublishedIntensitySd ? ". " : $" (the paper has {PublishedIntensitySd:N0}). ")
        + $"A formula's score is the mean of the paper's {MetAssignSettings.Levels} levels of support, and not a probability of presence.";

    private static string Listed(params string?[] items) =>
        items.OfType<string>().ToArray() is [_, _, ..] and var several
            ? $"{string.Join(", ", several[..^1])} and {several[^1]}"
            : string.Concat(items);

    /// <summary>Each kind of evidence that the joint model had in this run.</summary>
    private string JointEvidence() =>
        Listed(
            "mass error",
            "isotope patterns",
            Study.Ions.Length > 1 ? "the agreement of a compound's ions" : null,
            Study.Peaks.RtSeconds.AsSpan().ContainsAnyExcept(0) ? "co-elution" : null,
            Weighed(EvidenceKind.Samples) ? "correlation across samples" : null,
            Study.PeakShapes is null ? null : "the similarity of peak shapes",
            Weighed(EvidenceKind.Spectra) ? "the fragments in MS/MS spectra" : null,
            Times,
            Priors,
            data.Settings.Neighbours ? $"the presence of neighbours under {Connections} (after {Citation.Rogers.InText})" : null
        );

    private string Joint() =>
        $"{Offset()}A Bayesian model that explains features in groups, building on MetAssign ({Citation.MetAssign.InText}), weighed each "
        + $"formula against other formulas, unknown compounds and background by {JointEvidence()}. {Artefacts()}"
        + $"Its error models were learned from the data{(Study.HasFlatPrior ? ", and every formula had the same prior" : "")}.";

    private string? Offset() =>
        Study.Calibration is { RemovedPpm: not 0 and var ppm }
            ? $"A mass offset of {ppm:+0.0;-0.0} ppm, found by matching the strongest features to known masses, was taken out first. "
            : null;

    private string? Artefacts()
    {
        var kinds = Listed(
            Kept(ModelParts.Fragments, "in-source fragments"),
            Kept(ModelParts.Salts, "salt and solvent clusters"),
            Kept(ModelParts.Dimers, "dimers of two compounds"),
            Kept(ModelParts.SidePeaks, "side peaks"),
            Kept(ModelParts.Duplicates, "peaks that were picked more than once")
        );
        return kinds.Length > 0 ? $"Features could also be explained as {kinds}. " : null;

        string? Kept(ModelParts part, string name) => Study.Without.HasFlag(part) ? null : name;
    }

    private string Network(NetworkModelSettings settings)
    {
        var hasIntensities = data.Result.Features.Table.HasIntensities;
        var evidence = Listed(
            $"their mass error ({(settings.MassError == MassError.Erfc ? "erfc" : "Gaussian")} likelihood)",
            Study.Ions.Length > 1 ? "the frequencies of their ions" : null,
            hasIntensities && settings.IsotopeTolerance > 0
                ? $"isotope ratios within {100 * settings.IsotopeTolerance:0.##}% of theory"
                : null,
            hasIntensities && settings.CarbonCount ? "the carbon counts that 13C ratios imply" : null,
            Times,
            Priors,
            $"their connections to the formulas of other features under {Connections} (delta = {settings.Delta})"
        );
        return $"Each feature's formulas were weighed by {evidence}, after {Citation.Rogers.InText} and {Citation.ProbMetab.InText}. "
            + "A formula's score, which is Ionweave's own and not a calibrated probability, follows from its odds against a chance match.";
    }

    private bool Weighed(EvidenceKind kind) =>
        Array.Exists(data.Annotation.Instances, instance => instance.Evidence is { } evidence && evidence.Log10Odds[(int)kind] != 0);

    private string? FileOf(string role) =>
        run.Sources.Where(input => input.Role == role).Select(input => Path.GetFileName(input.Source.Path)).FirstOrDefault();
}
