using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>
/// Each instance's level on the scale of Schymanski et al. 2014 (Environ Sci Technol 48:2097), from the evidence that it has.
/// </summary>
internal static class ConfidenceLevels
{
    public const int Confirmed = 1;
    public const int Probable = 2;
    public const int Tentative = 3;
    public const int SureFormula = 4;
    public const int ExactMass = 5;

    private const double Sure = 0.9;

    public static Annotation Assign(Study study, Annotation annotation)
    {
        var lineage = new Lineage(study, annotation);
        var peaks = InstancePeaks.Of(annotation);
        return annotation with
        {
            Instances = [.. annotation.Instances.Select((one, i) => one with { ConfidenceLevel = LevelOf(study, one, OwnIons(i)) })],
        };

        // Duplicates say nothing new, and a fragment fits many formulas. The mass model's calls belong to no instance.
        int OwnIons(int instance) =>
            peaks[instance]
                .Select(peak => annotation.Peaks[peak].Calls[0])
                .Where(call => call is { Instance: >= 0, Probability: > 0.5 } && lineage.EnvelopeRole(call) == FeatureRole.Ion)
                .DistinctBy(call => (call.Ion, call.Isotopologue))
                .Count();
    }

    /// <summary>That of the instance in its best explanation.</summary>
    public static int OfPeak(Annotation annotation, int peak) =>
        annotation.Peaks[peak] is { IsCalled: true, Calls: [{ Instance: >= 0 } call, ..] }
            ? annotation.Instances[call.Instance].ConfidenceLevel
            : ExactMass;

    private static int LevelOf(Study study, InstanceResult instance, int ownIons)
    {
        if (instance.Probability < Sure || ownIons == 0)
            return ExactMass;
        var compounds = study.Candidates[instance.Formula].Compounds;
        int[] onTime = [.. Enumerable.Range(0, compounds.Length).Where(c => Isomers.IsOnTime(study, instance.Formula, c, instance.Anchor))];
        if (instance.Match is { IsLikeliest: true } match)
        {
            var isNamedOnTime = match.Unlisted is null && Array.Exists(onTime, c => instance.IsomerShares[c] == instance.IsomerProbability);
            if (MatchQuality.IsGood(match.Hit) && isNamedOnTime && (AreOne(onTime) || instance.IsomerProbability >= Sure))
                return Confirmed;
            var isOffTime = Array.Exists(match.Compounds, c => Isomers.IsOffTime(study, instance.Formula, c, instance.Anchor));
            if (MatchQuality.IsStrong(match.Hit) && match.Margin is not < MatchQuality.MinMargin && AreOne(match.Compounds) && !isOffTime)
                return Probable;
        }

        return onTime.Length > 0 || (instance.Match is { Hit: var hit } && MatchQuality.IsFair(hit)) ? Tentative
            : ownIons > 1 ? SureFormula
            : ExactMass;

        // Glucose and galactose share their spectrum, and are two compounds; L- and DL-alanine are not.
        bool AreOne(int[] isomers) => isomers.DistinctBy(c => CompoundNames.KeyOf(compounds[c].Name)).Count() <= 1;
    }
}
