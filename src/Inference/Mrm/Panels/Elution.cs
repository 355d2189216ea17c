namespace Ionweave.Inference.Mrm.Panels;

/// <summary>A formula that an untargeted annotation found at some time.</summary>
/// <param name="CompoundIds">The isomers that the annotation finds likeliest at that time.</param>
/// <param name="IsomerProbability">That of each of those, given the formula; null if the annotation does not say.</param>
internal sealed record Elution(string Formula, double? RtSeconds, double Probability, string[] CompoundIds, double? IsomerProbability)
{
    /// <summary>The annotation's database may have lacked a candidate, so none falls further than this behind a named isomer.</summary>
    private const double MinOddsOfUnnamed = 0.05;

    /// <summary>
    /// Keeps the candidates whose formula was found. Its isomers share its probability, and each may elute at any of its times.
    /// </summary>
    public static Target[] Restrict(Target[] targets, IEnumerable<Elution> elutions)
    {
        var found = elutions.OrderByDescending(elution => elution.Probability).ToLookup(elution => elution.Formula);
        return
        [
            .. from formula in targets.GroupBy(target => target.Formula.ToString())
            let own = found[formula.Key].ToArray()
            where own.Length > 0
            let shares = Array.ConvertAll(own, elution => elution.Share([.. formula]))
            from isomer in formula.Index()
            select isomer.Item with
            {
                Prior = shares.Sum(share => share[isomer.Index]),
                RtSeconds = [.. own.Select(elution => elution.RtSeconds).OfType<double>().Distinct()],
            },
        ];
    }

    /// <summary>Divides the probability among the isomers, by their priors and by what the annotation says of them.</summary>
    private double[] Share(Target[] isomers)
    {
        var unnamed = isomers.Count(isomer => !CompoundIds.Contains(isomer.Id));
        var oddsOfUnnamed = IsomerProbability is > 0 and var named
            ? Math.Clamp((1 - (named * CompoundIds.Length)) / Math.Max(1, unnamed) / named, MinOddsOfUnnamed, 1)
            : 1;
        var weights = Array.ConvertAll(isomers, isomer => isomer.Prior * (CompoundIds.Contains(isomer.Id) ? 1 : oddsOfUnnamed));
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => Probability * weight / total);
    }
}
