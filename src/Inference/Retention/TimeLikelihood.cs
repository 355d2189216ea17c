using Ionweave.Inference.Data;

namespace Ionweave.Inference.Retention;

/// <summary>
/// ProbMetab's L_rt: an exponential density of the error in time, and a tenth of that beyond the errors' 95th percentile.
/// </summary>
internal sealed class TimeLikelihood(Study study)
{
    // The 95th percentile of an exponential, in means.
    private const double LibraryLimit = 3;
    private const double BeyondLimit = 0.1;

    private readonly double runSeconds = study.Peaks.RtSeconds.Max() - study.Peaks.RtSeconds.Min();

    /// <summary>Against a compound of unknown time, which may elute anywhere in the run and so has a ratio of 1.</summary>
    public double Ratio(int candidate, int isomer, double seconds)
    {
        if (
            study.ExpectedTimes is not { } times
            || times.OfCandidate[candidate] is not [_, ..] expected
            || double.IsNaN(expected[isomer].Seconds)
        )
        {
            return 1;
        }

        var (centre, spread) = expected[isomer];
        var error = Math.Abs(seconds - centre) / spread;
        var isFromLibrary = times.UsesLibrary && !double.IsNaN(study.Candidates[candidate].Compounds[isomer].RtSeconds);
        var limit = isFromLibrary ? LibraryLimit : times.PredictedLimit;
        return Math.Exp(-error) * (error > limit ? BeyondLimit : 1) * Math.Max(runSeconds / (2 * spread), LibraryLimit);
    }
}
