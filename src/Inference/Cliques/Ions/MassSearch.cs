namespace Ionweave.Inference.Cliques.Ions;

/// <summary>A choice of masses, in which every member follows the one that it fits best.</summary>
/// <param name="Fits">For each member of the group, its mass and its fit to it; a null mass leaves it alone.</param>
internal sealed record MassChoice(double Gain, (MassCandidate? Mass, IonFit Fit)[] Fits);

/// <summary>
/// Finds the best choices of masses for a group, by a beam search that asks of each member, strongest first, whether it is
/// the base of a compound. Every state is a whole annotation with its true score, and small groups are searched in full.
/// </summary>
internal static class MassSearch
{
    private const int BeamWidth = 64;

    /// <param name="group">Ascending.</param>
    /// <param name="candidatesOf">For each member of the clique.</param>
    /// <returns>Best first.</returns>
    public static List<MassChoice> Best(int[] group, List<MassCandidate>[] candidatesOf, double massTolerance)
    {
        var placeOf = new int[candidatesOf.Length];
        for (var place = 0; place < group.Length; place++)
            placeOf[group[place]] = place;
        var beam = new List<MassChoice> { new(0, new (MassCandidate?, IonFit)[group.Length]) };
        var steps = new List<Step>();
        foreach (var member in group)
        {
            if (candidatesOf[member].Count == 0)
                continue;
            steps.Clear();
            foreach (var choice in beam)
            {
                steps.Add(new Step(choice, null, choice.Gain, steps.Count));
                var present = choice.Fits[placeOf[member]].Mass;
                foreach (var candidate in candidatesOf[member])
                {
                    // Otherwise one compound would be listed again as two of the same mass.
                    if (
                        present is not null
                        && Math.Abs(present.NeutralMass - candidate.NeutralMass) <= massTolerance * candidate.NeutralMass
                    )
                    {
                        continue;
                    }
                    if (GainOfOpening(choice, candidate, placeOf) is { } gain)
                        steps.Add(new Step(choice, candidate, choice.Gain + gain, steps.Count));
                }
            }

            steps.Sort(static (a, b) => a.Gain != b.Gain ? b.Gain.CompareTo(a.Gain) : a.Order - b.Order);
            beam = [];
            for (var i = 0; i < steps.Count && beam.Count < BeamWidth; i++)
            {
                if (Take(steps[i], placeOf) is { } choice)
                    beam.Add(choice);
            }
        }

        return beam;
    }

    /// <summary>Null if no other member would follow the mass.</summary>
    private static double? GainOfOpening(MassChoice choice, MassCandidate candidate, int[] placeOf)
    {
        var won = 0.0;
        foreach (var fit in candidate.Others)
            won += Math.Max(0, fit.Gain - choice.Fits[placeOf[fit.Member]].Fit.Gain);
        return won > 0 ? won + candidate.Base.Gain - choice.Fits[placeOf[candidate.Base.Member]].Fit.Gain : null;
    }

    /// <summary>Null if the step leaves an earlier mass with its base ion alone.</summary>
    private static MassChoice? Take(Step step, int[] placeOf)
    {
        if (step.Opened is not { } candidate)
            return step.From;
        var before = step.From.Fits;
        var fits = ((MassCandidate? Mass, IonFit Fit)[])step.From.Fits.Clone();
        fits[placeOf[candidate.Base.Member]] = (candidate, candidate.Base);
        foreach (var fit in candidate.Others)
        {
            if (fit.Gain > fits[placeOf[fit.Member]].Fit.Gain)
                fits[placeOf[fit.Member]] = (candidate, fit);
        }

        return
            IsFollowed(before[placeOf[candidate.Base.Member]].Mass)
            && Array.TrueForAll(candidate.Others, fit => IsFollowed(before[placeOf[fit.Member]].Mass))
            ? new MassChoice(step.Gain, fits)
            : null;

        bool IsFollowed(MassCandidate? mass) =>
            mass is null || Array.Exists(mass.Others, fit => ReferenceEquals(fits[placeOf[fit.Member]].Mass, mass));
    }

    private sealed record Step(MassChoice From, MassCandidate? Opened, double Gain, int Order);
}
