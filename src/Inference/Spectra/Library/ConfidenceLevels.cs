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
    private const int CommonGrade = 4;
    private const double MinFragmentLog10Odds = 1;

    public static Annotation Assign(Study study, Annotation annotation)
    {
        var peaks = InstancePeaks.Of(annotation);
        return annotation with
        {
            Instances = [.. annotation.Instances.Select((one, i) => one with { ConfidenceLevel = LevelOf(study, one, OwnIons(i)) })],
        };

        // Duplicates say nothing new, and a fragment fits many formulas. The mass model's calls belong to no instance.
        int OwnIons(int instance) =>
            peaks[instance]
                .Select(peak => annotation.Peaks[peak].Calls[0])
                .Where(call => call is { Instance: >= 0, Probability: > 0.5 } && Lineage.IsIon(study, call))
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
        var candidate = study.Candidates[instance.Formula];
        int[] onTime =
        [
            .. Enumerable.Range(0, candidate.Compounds.Length).Where(c => Isomers.IsOnTime(study, instance.Formula, c, instance.Anchor)),
        ];
        return instance.Match switch
        {
            { IsLikeliest: true } match when IsConfirmed(instance, match, candidate, onTime) => Confirmed,
            { IsLikeliest: true } match when IsProbable(study, instance, match) => Probable,
            { Hit: var hit } when MatchQuality.IsFair(hit) => Tentative,
            _ when onTime.Length > 0 => Tentative,
            _ when ownIons > 1 || instance.Evidence?.Log10Odds[(int)EvidenceKind.Spectra] >= MinFragmentLog10Odds => SureFormula,
            _ => ExactMass,
        };
    }

    private static bool IsConfirmed(InstanceResult instance, SpectrumMatch match, Candidate candidate, int[] onTime) =>
        MatchQuality.IsGood(match.Hit)
        && Array.Exists(onTime, c => match.Compounds.Contains(c) && instance.IsomerShares[c] == instance.IsomerProbability)
        && (AreOne(candidate, onTime) || instance.IsomerProbability >= Sure);

    private static bool IsProbable(Study study, InstanceResult instance, SpectrumMatch match)
    {
        var candidate = study.Candidates[instance.Formula];
        var named = instance.LikeliestOf(candidate).Compounds[0];
        var isCommon = Isomers.UsesCommonness(study, instance.Formula) && named.Grade >= CommonGrade;
        return (isCommon ? MatchQuality.IsStrong(match.Hit) : MatchQuality.IsExcellent(match.Hit))
            && match.Margin is not < MatchQuality.MinMargin
            && AreOne(candidate, match.Compounds)
            && !Array.Exists(match.Compounds, c => Isomers.IsOffTime(study, instance.Formula, c, instance.Anchor))
            // Fragments do not place a lipid's chains and double bonds. The database tells one that the library names systematically.
            && candidate.Compounds.Append(named).All(compound => CompoundNames.LipidOf(compound.Name, candidate.Formula) is null);
    }

    /// <summary>Glucose and galactose share their spectrum, and are two compounds; L- and DL-alanine are not.</summary>
    private static bool AreOne(Candidate candidate, int[] isomers) =>
        isomers.DistinctBy(c => CompoundNames.KeyOf(candidate.Compounds[c].Name, candidate.Formula)).Count() <= 1;
}
