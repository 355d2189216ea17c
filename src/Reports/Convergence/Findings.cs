using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Studies.Convergence;

namespace Ionweave.Reports.Convergence;

/// <summary>What a study found, in sentences that the terminal and the report share.</summary>
internal static class Findings
{
    public static string Conclusion(StudyResult result)
    {
        var varying = result.VaryingCount;
        var failed = result.FailedCount;
        var design = result.Design;
        if (varying == 0)
        {
            return result.Shards == 0
                ? "Nothing needs sampling: every probability is exact."
                : "Converged: every chain holds one and the same state.";
        }

        var imprecise = result.Probabilities.Count(studied => studied.Final.Mcse > design.TargetMcse);
        return result.Verdict switch
        {
            Verdict.Failed => $"FAILED: after {design.Sweeps:N0} sweeps the chains disagree (R-hat above "
                + $"{Precision.MaxRHat}) on {failed:N0} of the {varying:N0} quantities that vary.",
            Verdict.Imprecise => $"Imprecise: the chains agree on all {varying:N0} quantities that vary, "
                + $"but the error is above {design.TargetMcse} for {imprecise:N0}.",
            _ => $"Converged: the chains agree on all {varying:N0} quantities that vary, "
                + $"and no probability's error is above {design.TargetMcse}.",
        };
    }

    /// <returns>Null when no probability varies.</returns>
    public static string? Length(StudyResult result)
    {
        const int UsualChains = ChainBudget.UsualChains;
        var design = result.Design;
        var stuck = result.StuckCount;
        List<string> sentences = [];
        if (result.SweepsNeeded(design.Chains) is > 0 and var sweeps)
        {
            var about = result.Verdict == Verdict.Failed ? "at least" : "about";
            var usual = UsualChains == design.Chains ? "" : $", or {result.SweepsNeeded(UsualChains):N0} in each of {UsualChains}";
            sentences.Add($"An error of {design.TargetMcse} takes {about} {sweeps:N0} sweeps in each of {design.Chains} chains{usual}.");
        }

        if (stuck > 0)
            sentences.Add($"No length can be given for {stuck:N0} of the probabilities, on which the chains differ and never move.");
        return sentences.Count > 0 ? string.Join(' ', sentences) : null;
    }

    /// <returns>Null when no probability varies, or the chains were too quick to time.</returns>
    public static string? Speed(StudyResult result)
    {
        var sizes = result.Probabilities.Select(studied => studied.Final.BulkEss / result.CpuSeconds).Order().ToArray();
        return sizes.Length > 0 && result.CpuSeconds > 0
            ? $"{result.CpuSeconds:N1} CPU seconds of sampling. Effective draws per CPU second: "
                + $"{sizes[sizes.Length / 2]:N1} for the median probability, {sizes[0]:N1} for the slowest."
            : null;
    }
}
