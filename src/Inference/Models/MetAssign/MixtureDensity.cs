namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// The weights of equations 1 to 6, with each cluster's time and each adduct's intensity integrated out. Clusters are
/// small, so their sums are taken afresh from their seats, and no rounding error builds up along a chain.
/// </summary>
internal sealed class MixtureDensity
{
    private readonly Seat[] seats;
    private readonly double[] seconds;
    private readonly float[] intensities;
    private readonly MixturePriors priors;
    private readonly double[] logIntensityAlone;
    private readonly double[] logAlone;

    // All that equations 1, 2 and 6 take from the size of a cluster, by that size.
    private readonly TimeTerm[] timeTerms;

    public MixtureDensity(Mixture mixture)
    {
        seats = mixture.Seats;
        seconds = mixture.RtSeconds;
        intensities = mixture.Intensities;
        priors = mixture.Priors;
        timeTerms = new TimeTerm[mixture.PeakCount];
        var prior = priors.Time.PriorPrecision;
        var noise = priors.Time.NoisePrecision;
        for (var size = 0; size < timeTerms.Length; size++)
        {
            var precision = prior + (size * noise);
            var variance = (1 / precision) + (1 / noise);
            var logPrior = size == 0 ? priors.LogNewCluster : Math.Log(size);
            timeTerms[size] = new(
                prior * priors.MeanSeconds / precision,
                noise / precision,
                0.5 / variance,
                logPrior - (0.5 * Math.Log(variance))
            );
        }

        logIntensityAlone = new double[seats.Length];
        logAlone = new double[seats.Length];
        for (var seat = 0; seat < seats.Length; seat++)
        {
            logIntensityAlone[seat] = LogIntensity(seats[seat], []);
            logAlone[seat] = seats[seat].LogWeight + logIntensityAlone[seat] + timeTerms[0].LogWeight(seconds[seats[seat].Peak], 0);
        }
    }

    /// <summary>Of taking the seat in a new cluster (equations 2 and 8).</summary>
    public double LogAlone(int seat) => logAlone[seat];

    /// <summary>Of taking the seat beside the members of a cluster (equations 1 and 7).</summary>
    /// <param name="negligible">Any weight below this may be returned for one that is lower still.</param>
    public double LogJoin(int seat, ReadOnlySpan<int> members, double negligible = double.NegativeInfinity)
    {
        ref readonly var joiner = ref seats[seat];
        var summedSeconds = 0.0;
        var hasAdduct = false;
        foreach (var member in members)
        {
            summedSeconds += seconds[seats[member].Peak];
            hasAdduct |= seats[member].Ion == joiner.Ion;
        }

        // The intensity term, which is the dear one, is never above 0.
        var logWeight = joiner.LogWeight + timeTerms[members.Length].LogWeight(seconds[joiner.Peak], summedSeconds);
        return logWeight < negligible ? logWeight : logWeight + (hasAdduct ? LogIntensity(joiner, members) : logIntensityAlone[seat]);
    }

    /// <summary>A cluster's factor in the posterior, which is the same in whatever order its members joined.</summary>
    public double LogCluster(ReadOnlySpan<int> members)
    {
        var logWeight = logAlone[members[0]];
        for (var i = 1; i < members.Length; i++)
            logWeight += LogJoin(members[i], members[..i]);
        return logWeight;
    }

    /// <summary>Equation 5, for each replicate that shows the peak. An adduct has an intensity of its own in each.</summary>
    private double LogIntensity(in Seat joiner, ReadOnlySpan<int> members)
    {
        var prior = priors.Intensity.PriorPrecision;
        var noise = priors.Intensity.NoisePrecision;
        var replicates = priors.MeanIntensities.Length;
        double sum = 0;
        double variances = 1;
        for (var replicate = 0; replicate < replicates; replicate++)
        {
            var observed = intensities[(joiner.Peak * replicates) + replicate];
            if (observed == 0)
                continue;
            double precision = prior;
            double weighted = prior * priors.MeanIntensities[replicate];
            foreach (var member in members)
            {
                ref readonly var other = ref seats[member];
                if (other.Ion == joiner.Ion && intensities[(other.Peak * replicates) + replicate] is > 0 and var intensity)
                {
                    precision += noise * other.Share * other.Share;
                    weighted += noise * other.Share * intensity;
                }
            }

            // Variances are in units of the noise, so that each is at least 1, and many can share one logarithm.
            var error = observed - (joiner.Share * weighted / precision);
            var variance = 1 + (noise * joiner.Share * joiner.Share / precision);
            sum += noise * error * error / variance;
            if ((variances *= variance) > 1e200)
            {
                sum = sum + Math.Log(variances);
                variances = 1;
            }
        }

        return -0.5 * (sum + Math.Log(variances));
    }

    /// <summary>
    /// The cluster's expected time is <paramref name="Offset"/> plus <paramref name="Slope"/> times the sum of its members'.
    /// </summary>
    private readonly record struct TimeTerm(double Offset, double Slope, double HalfPrecision, double LogScale)
    {
        public double LogWeight(double seconds, double summedSeconds)
        {
            var error = seconds - Offset - (Slope * summedSeconds);
            return LogScale - (HalfPrecision * error * error);
        }
    }
}
