namespace Ionweave.Chemistry;

/// <summary>
/// Finds formulas whose isotope patterns are too rich to list, without listing them. If the commonest composition holds the share p of
/// a pattern, at most 1 / (p t) compositions have t of its abundance.
/// </summary>
internal static class PatternLimit
{
    /// <summary>Fenbutatin oxide, C60H78OSn2, has 0.006.</summary>
    public const double LeastShare = 0.001;

    public const string Reason = "its isotope pattern is past the limit: no composition of its trimer holds 0.1% of the signal";

    // The largest multimer among the default ions.
    private const int Molecules = 3;

    public static bool IsPassedBy(Formula formula)
    {
        // Up to here, organic elements alone stay far within the limit.
        if (!formula.HasUnusualIsotopes && formula.StrongestSubstitution < 1)
            return false;
        var logShare = 0.0;
        foreach (var (element, count) in formula.Atoms)
            logShare += LogShareOfCommonest(element.Isotopes, Molecules * Math.Abs(count));
        return logShare < Math.Log(LeastShare);
    }

    /// <summary>The mode of a multinomial is reached by giving each atom in turn the isotope that keeps the probability highest.</summary>
    internal static double LogShareOfCommonest(Isotope[] isotopes, int atoms)
    {
        Span<int> counts = stackalloc int[isotopes.Length];
        var logShare = 0.0;
        for (var atom = 1; atom <= atoms; atom++)
        {
            var best = 0;
            for (var i = 1; i < isotopes.Length; i++)
            {
                if (isotopes[i].Abundance / (counts[i] + 1) > isotopes[best].Abundance / (counts[best] + 1))
                    best = i;
            }

            counts[best]++;
            logShare += Math.Log(atom * isotopes[best].Abundance / counts[best]);
        }

        return logShare;
    }
}
