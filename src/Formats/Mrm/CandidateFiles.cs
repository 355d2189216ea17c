using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

/// <summary>Reads the candidates, and narrows them down to the formulas of an annotation if one is named.</summary>
internal static class CandidateFiles
{
    public static CandidateList Read(string path, string? annotation, double minProbability, InputLog inputs)
    {
        var list = inputs.Read("candidates", path, CandidateReader.Read);
        if (annotation is { } given)
            list = list with { Targets = Restrict(list.Targets, given, minProbability, inputs) };
        var crowded = Precursor
            .Group(list.Targets, Polarity.Positive)
            .Concat(Precursor.Group(list.Targets, Polarity.Negative))
            .MaxBy(bin => bin.Targets.Length)!;
        return crowded.Targets.Length <= Precursor.MaxTargets
            ? list
            : throw new InputException(
                $"{path} has {crowded.Targets.Length:N0} candidates at m/z {crowded.BinMz:0.0}, "
                    + $"past the limit of {Precursor.MaxTargets:N0} for one precursor. Keep the plausible ones."
            );
    }

    private static Target[] Restrict(Target[] targets, string given, double least, InputLog inputs)
    {
        var path = Directory.Exists(given) ? Path.Combine(given, AnnotationReader.FileName) : given;
        var elutions = Array.FindAll(inputs.Read("annotation", path, AnnotationReader.Read), elution => elution.Probability >= least);
        var kept = Elution.Restrict(targets, elutions);
        if (kept.Length == 0)
        {
            throw new InputException(
                $"{path}: no formula with a probability of {least} or more has a structure among the candidates. "
                    + "Add candidates, or lower --min-probability."
            );
        }

        string[] lacking = [.. elutions.Select(elution => elution.Formula).Except(kept.Select(target => target.Formula.ToString()))];
        if (lacking.Length > 0)
        {
            inputs.Notices.Warn(
                $"The candidates have no structure for {lacking.Length:N0} of the annotated formulas: "
                    + $"{InputException.QuoteFirst(5, lacking)}."
            );
        }

        return kept;
    }
}
