namespace Ionweave.Formats.Features;

/// <summary>What the user or the file says about the unit of times.</summary>
/// <param name="Basis">Completes "Times are in minutes, ...".</param>
/// <param name="IsFirm">Whether it holds even against the values. A program's habit does not: tables get converted.</param>
internal readonly record struct TimeClaim(TimeUnit Unit, string Basis, bool IsFirm = true)
{
    // Few gradients outlast 100 minutes, and few end within 100 seconds. Near that bound the guess is shown as one.
    public const double LongestMinutes = 100;
    public const double ShortestRunSeconds = 45;
    public const double DoubtfulTo = 180;
    private const double LongestRunSeconds = 5 * 3600;

    // A few features may all elute early, or be one end of a table that is sorted by time.
    private const int FeaturesOfAWholeRun = 100;

    public static TimeClaim? ByFlag(TimeUnit? unit, string flag) => unit is { } given ? new TimeClaim(given, $"from {flag}") : null;

    public static TimeClaim? ByName(TimeUnit? unit) => unit is { } stated ? new TimeClaim(stated, "from the column's name") : null;

    /// <summary>Checks a claim against the values, or judges by them if there is none. Doubts become warnings.</summary>
    /// <param name="flag">The option that overrides the result.</param>
    public static TimeClaim Settle(TimeClaim? claim, double latest, int count, InputFile file, string flag)
    {
        var guess = new TimeClaim(latest <= LongestMinutes ? TimeUnit.Minutes : TimeUnit.Seconds, "judged from their range");
        if (claim is not var (unit, basis, isFirm))
        {
            if (latest is > ShortestRunSeconds and < DoubtfulTo)
            {
                file.Warnings.Add(
                    $"{file.Path}: times run up to {latest:0.#}, which could be seconds or minutes. "
                        + $"They are read as {TimeColumn.Name(guess.Unit)}; set {flag} to be sure."
                );
            }

            return guess;
        }

        var seconds = latest * (int)unit;
        var isTooLong = seconds > LongestRunSeconds;
        if (!isTooLong && (seconds >= ShortestRunSeconds || unit == TimeUnit.Minutes || count < FeaturesOfAWholeRun))
            return claim.Value;
        var isOverruled = !isFirm && isTooLong && guess.Unit != unit;
        file.Warnings.Add(
            isOverruled
                ? $"{file.Path}: times in {TimeColumn.Name(unit)} ({basis}) would make a run of {seconds / 60:0.#} minutes, "
                    + $"so they are read as {TimeColumn.Name(guess.Unit)}. If that is wrong, set {flag}."
                : $"{file.Path}: times are read as {TimeColumn.Name(unit)} ({basis}), "
                    + $"so the run would last {seconds / 60:0.#} minutes. If that is wrong, set {flag}."
        );
        return isOverruled ? guess : claim.Value;
    }
}
