using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cohorts;

/// <summary>
/// Measures a run's drift against a reference: coarsely at first, then by matching landmarks and fitting robust curves in turn.
/// </summary>
internal static class DriftFit
{
    /// <summary>The largest shift in time that is looked for, as a share of the run's length.</summary>
    public const double MaxShiftShare = 0.2;

    /// <summary>The largest shift in mass that is looked for, in search windows.</summary>
    public const double MaxShiftWindows = 3;

    private const int TimeKnots = 41;
    private const int MassKnots = 7;
    private const int Iterations = 8;
    private const int MinMatches = 5;
    private const double MinMatchedShare = 0.03;
    private const double MaxScatterShare = 1 / 150.0;
    private const double MaxDeviations = 5;
    private const double MinScatterPpm = 0.15;

    public static double LengthSeconds(Landmarks landmarks) => Math.Max(30, landmarks.RtSeconds.Max());

    public static Drift Fit(Landmarks run, Landmarks reference, double windowPpm)
    {
        var length = LengthSeconds(reference);
        var maxShift = MaxShiftShare * length;
        var times = new Grid(0, LengthSeconds(run) / (TimeKnots - 1), TimeKnots);
        var none = new Drift(
            Curve.Flat(times),
            Curve.Flat(new Grid(0, LengthSeconds(run) / (MassKnots - 1), MassKnots)),
            Curve.Flat(new Grid(Math.Log(run.Mz.Min()), Math.Max(0.1, Math.Log(run.Mz.Max() / run.Mz.Min()) / (MassKnots - 1)), MassKnots)),
            LogScale: 0,
            new Scatter(windowPpm / 5, 1.5 * CoarseDrift.StepSeconds(maxShift)),
            Matched: 0
        );

        var pairs = run.PairsWith(reference, MaxShiftWindows * windowPpm, maxShift);
        var offsetPpm = CoarseDrift.OffsetPpm(pairs, windowPpm / 3);
        var drift = none with
        {
            ShiftSeconds = CoarseDrift.Shift(run, pairs.FindAll(pair => Math.Abs(pair.Ppm - offsetPpm) <= windowPpm / 2), times, maxShift),
            PpmByLogMz = Curve.Flat(none.PpmByLogMz.Knots, offsetPpm),
        };
        var places = PlacesOf(run, none);
        Residual[] matches = [];
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            matches = Match(places, reference.Count, pairs, drift);
            if (matches.Length < Math.Max(MinMatches, MinMatchedShare * Math.Min(run.Count, reference.Count)))
                return none;
            drift = Refit(places, matches, drift) with
            {
                Scatter = new Scatter(
                    Math.Clamp(Spread(matches.Select(match => match.Ppm)), Math.Min(MinScatterPpm, windowPpm / 3), windowPpm / 3),
                    Math.Clamp(Spread(matches.Select(match => match.Seconds)), length / 3000, 1.5 * MaxScatterShare * length)
                ),
                Matched = matches.Length,
            };
        }

        // Runs of opposite polarity share many masses, two electrons apart, but at unrelated times.
        if (!(drift.Scatter.Seconds < MaxScatterShare * length))
            return none;
        var logRatios = matches.Select(match => run.LogIntensity[match.Pair.Own] - reference.LogIntensity[match.Pair.Other]);
        return drift with { LogScale = logRatios.Sorted().Quantile(0.5) };
    }

    private static Place[] PlacesOf(Landmarks run, Drift drift) =>
        [
            .. run.Mz.Zip(run.RtSeconds, (mz, seconds) =>
                new Place(
                    drift.ShiftSeconds.Knots.Locate(seconds),
                    drift.PpmByTime.Knots.Locate(seconds),
                    drift.PpmByLogMz.Knots.Locate(Math.Log(mz))
                )
            ),
        ];

    /// <summary>From the third quartile, because apexes fall on scans and over half of the differences can be 0.</summary>
    private static double Spread(IEnumerable<double> residuals) => residuals.Select(Math.Abs).Sorted().Quantile(0.75) / 1.15;

    /// <summary>The pairs whose landmarks are each other's nearest after the correction.</summary>
    private static Residual[] Match(Place[] places, int referenceCount, List<LandmarkPair> pairs, Drift drift)
    {
        var ownNearest = Arrays.Filled(places.Length, double.MaxValue);
        var otherNearest = Arrays.Filled(referenceCount, double.MaxValue);
        var near = new List<Residual>();
        foreach (var pair in pairs)
        {
            ref readonly var place = ref places[pair.Own];
            var seconds = pair.Seconds - place.Shift.Read(drift.ShiftSeconds.Values);
            if (Math.Abs(seconds) > MaxDeviations * drift.Scatter.Seconds)
                continue;
            var ppm = pair.Ppm - (place.Time.Read(drift.PpmByTime.Values) + place.LogMz.Read(drift.PpmByLogMz.Values));
            var distance = double.Hypot(ppm / drift.Scatter.Ppm, seconds / drift.Scatter.Seconds);
            if (distance > MaxDeviations)
                continue;
            near.Add(new Residual(pair, ppm, seconds, distance));
            ownNearest[pair.Own] = Math.Min(ownNearest[pair.Own], distance);
            otherNearest[pair.Other] = Math.Min(otherNearest[pair.Other], distance);
        }

        return [.. near.Where(match => match.Distance == ownNearest[match.Pair.Own] && match.Distance == otherNearest[match.Pair.Other])];
    }

    private static Drift Refit(Place[] places, Residual[] matches, Drift drift)
    {
        var (ppm, seconds) = drift.Scatter;
        var knotSeconds = drift.ShiftSeconds.Knots.Step;
        var shift = new Smoother(drift.ShiftSeconds.Knots, step: 0.15 * knotSeconds, bend: 0.03 * knotSeconds);
        var byMz = new Smoother(drift.PpmByLogMz.Knots, step: 1, bend: 0.3);
        var byTime = new Smoother(drift.PpmByTime.Knots, step: 0.5, bend: 0.3);
        foreach (var (pair, _, _, distance) in matches)
        {
            ref readonly var place = ref places[pair.Own];
            var weight = StudentT.FitWeight(distance, 1);
            shift.Add(place.Shift, pair.Seconds, weight / (seconds * seconds));
            byMz.Add(place.LogMz, pair.Ppm - place.Time.Read(drift.PpmByTime.Values), weight / (ppm * ppm));
        }

        var ppmByLogMz = byMz.Fit();
        foreach (var (pair, _, _, distance) in matches)
        {
            byTime.Add(
                places[pair.Own].Time,
                pair.Ppm - places[pair.Own].LogMz.Read(ppmByLogMz.Values),
                StudentT.FitWeight(distance, 1) / (ppm * ppm)
            );
        }
        return drift with { ShiftSeconds = shift.Fit(), PpmByLogMz = ppmByLogMz, PpmByTime = byTime.Fit() };
    }

    /// <summary>A landmark among the knots of each curve, which stay where they are.</summary>
    private readonly record struct Place(GridPoint Shift, GridPoint Time, GridPoint LogMz);

    private readonly record struct Residual(LandmarkPair Pair, double Ppm, double Seconds, double Distance);
}
