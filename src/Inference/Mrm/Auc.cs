namespace Ionweave.Inference.Mrm;

internal readonly record struct Outcome(float Score, bool IsPresent);

internal static class Auc
{
    /// <summary>The chance that a present case outscores an absent one, ties counting a half. NaN unless there are both.</summary>
    public static double Of(IEnumerable<Outcome> outcomes)
    {
        var sorted = outcomes.ToArray();
        Array.Sort(Array.ConvertAll(sorted, outcome => outcome.Score), sorted);
        var wins = 0.0;
        var present = 0L;
        var absent = 0L;
        var i = 0;
        while (i < sorted.Length)
        {
            var score = sorted[i].Score;
            var presentBefore = present;
            var absentBefore = absent;
            for (; i < sorted.Length && sorted[i].Score.Equals(score); i++)
            {
                if (sorted[i].IsPresent)
                    present++;
                else
                    absent++;
            }
            wins += (present - presentBefore) * (absentBefore + absent) / 2.0;
        }

        return wins / (present * absent);
    }
}
