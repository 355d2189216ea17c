using Ionweave.Chemistry;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Features;

/// <summary>Makes a table that of one polarity: it leaves out the rows of the other, and turns neutral masses into m/z.</summary>
internal static class OneMode
{
    /// <param name="commonMetabolites">Tell neutral masses from m/z where the file does not.</param>
    public static FeatureFile Of(InputFile file, FeatureFile features, Polarity polarity, Formula[] commonMetabolites)
    {
        features = WithoutTheOther(file, features, polarity);
        var masses = features.Masses;
        if (Array.FindIndex(masses, IsUnstated) is >= 0 and var first)
        {
            double[] values = [.. features.Table.Mz.Where((_, row) => IsUnstated(masses[row]))];
            var judged = Judge(file, MassCheck.Of(values, commonMetabolites, polarity), masses[first], polarity);
            masses = Array.ConvertAll(masses, kind => IsUnstated(kind) ? judged : kind);
        }

        return (features with { Masses = masses, Polarities = Arrays.Filled<Polarity?>(masses.Length, polarity) }).WithIons();
    }

    private static bool IsUnstated(MassKind kind) => kind is MassKind.LikelyMz or MassKind.LikelyNeutral;

    private static FeatureFile WithoutTheOther(InputFile file, FeatureFile features, Polarity polarity)
    {
        var other = (Polarity)(-(int)polarity);
        int[] kept = [.. Enumerable.Range(0, features.Table.Count).Where(row => features.Polarities[row] != other)];
        if (kept.Length == features.Table.Count)
            return features;
        var column = InputException.Quote(Array.Find(features.Columns, used => used.Role == "polarity").Name);
        if (!features.Polarities.Contains(polarity))
        {
            throw new InputException(
                $"{file.Path} has only {Words.Lower(other)} features, by its column {column}. "
                    + "Change --polarity or, if that column is wrong, set --polarity-column none."
            );
        }

        var unmarked = features.Polarities.Count(marked => marked is null);
        file.Warnings.Add(
            $"{file.Path}: {features.Table.Count - kept.Length:N0} of {features.Table.Count:N0} features are {Words.Lower(other)}, "
                + $"by the column {column}, and are left out. Annotate them with --polarity {Words.Lower(other)}."
                + (unmarked > 0 ? $" The {unmarked:N0} without a polarity are taken as {Words.Lower(polarity)}." : "")
        );
        return features.Select(kept);
    }

    private static MassKind Judge(InputFile file, MassCheck check, MassKind likelier, Polarity polarity)
    {
        var isNeutral = check.Leans ? check.AsNeutral > check.AsIons : likelier == MassKind.LikelyNeutral;
        var ion = polarity == Polarity.Positive ? "[M+H]+" : "[M-H]-";
        (check.IsClear ? file.Notes : file.Warnings).Add(
            $"{file.Path} does not say whether it holds m/z or neutral masses. They are read as {(isNeutral ? "neutral masses" : "m/z")}: "
                + $"{check.AsNeutral} common metabolites match as neutral molecules, and {check.AsIons} as {ion}."
                + (check.IsClear ? "" : " That is too little to be sure, so set --mass-kind.")
        );
        return isNeutral ? MassKind.Neutral : MassKind.Mz;
    }
}
