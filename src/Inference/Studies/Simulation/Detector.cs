using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using MathNet.Numerics.Distributions;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>Ions as they reach the detector.</summary>
/// <param name="Profile">Their true level in each sample.</param>
/// <param name="ErrorPpm">The mass error that all their peaks share.</param>
internal sealed record Signal(double Seconds, double[] Profile, double ErrorPpm = 0);

/// <param name="Parent">An earlier one of <see cref="Detector.Features"/>, or -1.</param>
internal sealed record DetectedFeature(double Mz, double RtSeconds, float[] Intensities, Origin? Origin, int Parent, Source Source);

/// <summary>An Orbitrap and its peak picker, with their faults: lost peaks, saturation, side peaks and repeated picks.</summary>
internal sealed class Detector(Random random)
{
    public const double DetectionLimit = 2e4;

    private const double LowestMz = 70;
    private const double HighestMz = 1200;
    private const double LostPeak = 0.06;
    private const double Outlier = 0.04;
    private const double PickedAgain = 0.04;
    private const double RingingLevel = 2e7;
    private const double SaturationLevel = 1e8;
    private const double SaturationPpm = 3;

    private readonly List<Isotopologue> pattern = [];
    private Source source = new(-1, 0);

    public List<DetectedFeature> Features { get; } = [];

    public static double BiasPpm(double mz) => 0.8 - (1.5 * Math.Pow(100 / mz, 1.5));

    /// <summary>The features that follow come from something new, which elutes as this signal.</summary>
    public Signal Begin(Signal eluted)
    {
        source = new Source(source.Group + 1, eluted.Seconds);
        return eluted;
    }

    public double Noise(double spread) => Normal.Sample(random, 0, spread);

    public double Error(double spread) => Noise(random.NextDouble() < Outlier ? 3 * spread : spread);

    /// <returns>The feature of the most abundant isotopologue, or -1 if that was not detected.</returns>
    public int ObserveEnvelope(Formula neutral, Adduct adduct, Signal signal, Origin origin, int parent)
    {
        IsotopePattern.Fill(adduct.IonFormula(neutral), 5e-4, pattern);
        IsotopePattern.MergeUnresolved(pattern, Math.Pow(adduct.MainMz(neutral), 1.5) / 1e6 * adduct.ChargeCount);
        var main = -1;
        foreach (var (rank, (mass, abundance, label)) in pattern.OrderByDescending(peak => peak.RelativeAbundance).Index())
        {
            if (random.NextDouble() < LostPeak)
                continue;
            var mz = adduct.MzOfIonMass(mass);
            var own = origin with { Isotopologue = label };
            if (rank > 0)
                Observe(mz, signal, abundance, own with { Role = FeatureRole.Isotopologue }, main);
            else if ((main = Observe(mz, signal, abundance, own, parent)) >= 0)
                AddArtefacts(mz, signal, own, main);
        }

        return main;
    }

    /// <returns>The new feature, or -1 if it was not detected.</returns>
    public int Observe(double mz, Signal signal, double abundance, Origin? origin, int parent)
    {
        // Near the detection limit every measurement is noisier, and an Orbitrap reports too little.
        var level = abundance * signal.Profile.Average();
        var weakness = Math.Min(1, Math.Sqrt(DetectionLimit / level));
        var scale = abundance * Math.Exp(Error(0.04 + (0.15 * weakness)) - (0.25 * weakness * weakness));
        var intensities = Array.ConvertAll(signal.Profile, ions =>
            ions * scale * Math.Exp(Noise(0.05 + (0.15 * weakness))) is var seen && seen > DetectionLimit * Math.Exp(Noise(0.3))
                ? (float)Math.Round(seen * Response(seen))
                : 0
        );
        if (mz is < LowestMz or > HighestMz || 2 * intensities.Count(intensity => intensity > 0) < intensities.Length)
            return -1;
        var errorPpm = BiasPpm(mz) + signal.ErrorPpm + Error(0.15 + (0.7 * weakness)) + (SaturationPpm * (1 - Response(level)));
        var seconds = Math.Max(0, signal.Seconds + Error(0.25 + weakness));
        Features.Add(
            new DetectedFeature(Math.Round(mz * (1 + (errorPpm * 1e-6)), 5), Math.Round(seconds, 2), intensities, origin, parent, source)
        );
        return Features.Count - 1;
    }

    /// <summary>The share of its ions that a peak shows. A saturated one still grows with their square root, as its flanks do.</summary>
    private static double Response(double level) => Math.Pow(1 + Math.Pow(level / SaturationLevel, 2), -0.25);

    private void AddArtefacts(double mz, Signal signal, Origin origin, int main)
    {
        for (var chance = PickedAgain; random.NextDouble() < chance; chance = 0.35)
        {
            var pick = signal with { Seconds = signal.Seconds + Draw(-1.5, 4) };
            Observe(mz, pick, Draw(0.1, 0.9), origin with { Role = FeatureRole.Duplicate }, main);
        }

        var excess = Math.Log(signal.Profile.Average() / RingingLevel);
        for (var left = excess > 0 ? Poisson.Sample(random, 1 + (2 * excess)) : 0; left > 0; left--)
        {
            var offset = 0.006 * Math.Pow(30, random.NextDouble());
            var height = Draw(0.002, 0.01) * Math.Pow(0.006 / offset, 0.4);
            var side = new Origin(null, "", IsotopeLabel.Monoisotopic, IsInDatabase: false, FeatureRole.SidePeak);
            Observe(mz + (random.Next(2) == 0 ? offset : -offset), signal, height, side, main);
        }
    }

    private double Draw(double lowest, double highest) => ContinuousUniform.Sample(random, lowest, highest);
}
