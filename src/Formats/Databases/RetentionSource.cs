using System.Text.Json.Nodes;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;

namespace Ionweave.Formats.Databases;

/// <summary>The times that compounds are expected at, and how they were arrived at.</summary>
internal sealed record RetentionFindings(ExpectedTimes? Times, RetentionRegression? Regression, JsonObject Details)
{
    public void AddTo(AnnotationOutput result)
    {
        result.Details["retention"] = Details;
        if (Regression is { Errors: var errors } regression)
        {
            result.Summary.Add(
                (
                    "Times",
                    $"predicted from {regression.StandardCount:N0} standards; cross-validated error "
                        + $"{errors.MedianSeconds:0.#} s (median), {100 * errors.MeanRelative:0.#}% (mean), Q2 {errors.Q2:0.00}"
                )
            );
        }
    }
}

/// <summary>Where each compound's expected time comes from: the library, or a prediction from the user's standards.</summary>
internal sealed record RetentionSource(double? SpreadSeconds, string[] Descriptors, string? StandardsPath, double? VoidSeconds)
{
    public Setting[] Settings =>
        [new("rt_error", SpreadSeconds), Setting.List("rt_descriptors", Descriptors), new("void_time", VoidSeconds)];

    public CompoundTable? ReadStandards(TimeUnit? unit, InputLog inputs) =>
        StandardsPath is null
            ? null
            : inputs
                .ReadDatabase(
                    "rt-standards",
                    InputFile.Open(StandardsPath),
                    "standard:",
                    new() { Descriptors = Descriptors, RtUnit = unit }
                )
                .Compounds;

    /// <summary>Null if no times are used.</summary>
    public RetentionFindings? Expect(Study study, CompoundTable? standards, INotices notices)
    {
        var timed = TimeLibrary.Timed(study.Candidates.Detailed.SelectMany(candidate => candidate.Compounds));
        if ((timed.Length == 0 || SpreadSeconds == 0) && Descriptors.Length == 0)
            return null;
        var runSeconds = study.Peaks.RtSeconds.Max();
        if (runSeconds <= 0)
        {
            notices.Warn("The features have no retention times, so those of the compounds are not used.");
            return null;
        }

        var spread = SpreadSeconds ?? TimeLibrary.UsualSpreadSeconds(runSeconds);
        var details = new JsonObject
        {
            ["library_times"] = spread > 0 ? timed.Length : 0,
            ["library_error_seconds"] = Json.Rounded(spread),
        };
        if (spread > 0 && timed.Length > 0)
        {
            notices.Say(
                $"Library times for {Words.Count(timed.Length, "compound")}, taken to be off by about {spread:0.#} s (--rt-error)."
            );
        }

        var regression = Descriptors.Length > 0 ? Train(standards is null ? timed : TimeLibrary.Timed(standards), details, notices) : null;
        return new(TimeLibrary.ExpectedTimesOf(study.Candidates, spread, regression), regression, details);
    }

    private RetentionRegression? Train(Compound[] timed, JsonObject record, INotices notices)
    {
        var fit = RetentionFit.Of(timed, Descriptors.Length, VoidSeconds);
        var needed = RetentionRegression.MinStandards(Descriptors.Length);
        record["standards"] = fit.Usable;
        if (fit.Regression is not { Errors: var errors })
        {
            notices.Warn(
                "Too few standards to predict retention times: "
                    + $"{fit.Usable:N0} have every descriptor and a time after the void time, and {needed} are needed. "
                    + "No time is predicted. Add standards, or name fewer --rt-descriptors."
            );
            return null;
        }

        if (fit.Usable < timed.Length)
        {
            notices.Warn(
                $"Left out {Words.Count(timed.Length - fit.Usable, "standard")} without every descriptor, "
                    + "or with a time up to the void time."
            );
        }

        record["void_seconds"] = Json.Rounded(fit.VoidSeconds);
        record["cross_validated_q2"] = Json.Rounded(errors.Q2);
        record["cross_validated_median_seconds"] = Json.Rounded(errors.MedianSeconds);
        record["cross_validated_mean_relative"] = Json.Rounded(errors.MeanRelative);
        if (fit.Predictor is { } predictor)
            return predictor;
        notices.Warn(
            "Cross-validated, the descriptors predict the standards' times no better than their mean does. "
                + "No time is predicted. Try other --rt-descriptors."
        );
        return null;
    }
}
