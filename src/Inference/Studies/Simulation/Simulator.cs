using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>Where a simulated feature came from.</summary>
internal sealed record Origin(Formula Formula, Adduct Adduct, IsotopeLabel Isotopologue, bool IsInDatabase);

/// <param name="Origins">For each feature; null for background.</param>
internal sealed record SimulatedStudy(FeatureTable Table, Origin?[] Origins, Compound[] Database);

/// <summary>
/// Simulates an aligned Orbitrap study. Its laws are deliberately not the model's own: errors are normal with outliers,
/// the bias is a power law, ion yields vary by compound, and some peaks are lost at any intensity.
/// </summary>
internal sealed class Simulator
{
    private const double RunSeconds = 1200;
    private const double LowestMz = 70;
    private const double HighestMz = 1200;
    private const double DetectionLimit = 2e4;
    private const double BackgroundShare = 0.3;
    private const double UnknownShare = 0.4;
    private const double PresentShare = 0.4;
    private const double FurtherInstance = 0.2;
    private const double LostPeak = 0.06;
    private const double Outlier = 0.04;

    private readonly Random random;
    private readonly int samples;
    private readonly IonType[] ions;
    private readonly List<Feature> features = [];
    private readonly List<Isotopologue> pattern = [];
    private readonly double[] loading;

    private Simulator(int samples, Polarity polarity, int seed)
    {
        random = new Xoshiro256StarStar(seed, threadSafe: false);
        this.samples = samples;
        ions = IonList.Default(polarity);
        loading = [.. Enumerable.Range(0, samples).Select(_ => Math.Exp(Noise(0.15)))];
    }

    /// <param name="library">Real compounds, which are used before any random formula.</param>
    public static SimulatedStudy Run(int featureCount, int samples, Polarity polarity, int seed, IReadOnlyList<Compound> library)
    {
        var simulator = new Simulator(samples, polarity, seed);
        var random = simulator.random;
        var features = simulator.features;
        var formulas = new RandomFormulas(random, library.Select(compound => compound.Formula));
        var real = library.Select(compound => compound.Formula).Distinct().ToArray();
        random.Shuffle(real);
        var database = library.ToList();
        var listed = 0;
        while (features.Count < featureCount * (1 - BackgroundShare))
        {
            var isUnknown = random.NextDouble() < UnknownShare;
            var formula = isUnknown ? formulas.Next() : NextListed();
            while (!isUnknown && random.NextDouble() >= PresentShare)
                formula = NextListed();
            do simulator.AddInstance(formula, !isUnknown);
            while (random.NextDouble() < FurtherInstance);
        }

        while (features.Count < featureCount)
            simulator.AddBackground();
        var kept = features.Take(featureCount).OrderBy(feature => feature.Mz).ToArray();
        var intensities = new float[featureCount * samples];
        for (var row = 0; row < featureCount; row++)
            kept[row].Intensities.CopyTo(intensities, row * samples);
        var table = new FeatureTable(
            [.. Enumerable.Range(1, featureCount).Select(number => $"F{number}")],
            Array.ConvertAll(kept, feature => feature.Mz),
            Array.ConvertAll(kept, feature => feature.RtSeconds),
            [.. Enumerable.Range(1, samples).Select(number => $"sample_{number}")],
            intensities
        );
        return new SimulatedStudy(table, Array.ConvertAll(kept, feature => feature.Origin), [.. database]);

        Formula NextListed()
        {
            if (listed++ < real.Length)
                return real[listed - 1];
            var formula = formulas.Next();
            database.Add(new Compound($"SIM{listed - real.Length}", $"simulated {formula}", formula));
            return formula;
        }
    }

    private double Noise(double spread) => Normal.Sample(random, 0, spread);

    private double Error(double spread) => Noise(random.NextDouble() < Outlier ? 3 * spread : spread);

    /// <summary>Half of all compounds elute early, as they do on most columns.</summary>
    private double DrawTime() => 30 + ((RunSeconds - 30) * (random.Next(2) == 0 ? random.NextDouble() : Beta.Sample(random, 2, 6)));

    private double[] DrawProfile(double level) => Array.ConvertAll(loading, factor => level * factor * Math.Exp(Noise(0.5)));

    private void AddInstance(Formula formula, bool isInDatabase)
    {
        var seconds = DrawTime();
        var profile = DrawProfile(DetectionLimit * Math.Exp(3.5 + Noise(2)));
        var ownErrorPpm = Noise(0.3);
        for (var i = 0; i < ions.Length; i++)
        {
            var adduct = ions[i].Adduct;
            var forms = i == 0 ? 0.93 : Math.Min(0.4, 4 * ions[i].Frequency);
            if (random.NextDouble() >= forms || !adduct.CanForm(formula) || (adduct.ChargeCount > 1 && formula.MonoisotopicMass < 300))
                continue;
            var yield = i == 0 ? 1 : Math.Exp(-2.5 + Noise(1.5));
            var ionProfile = Array.ConvertAll(profile, level => level * yield * Math.Exp(Noise(0.15)));
            var ionSeconds = seconds + Error(0.5);
            var ionErrorPpm = ownErrorPpm + Error(0.3);
            IsotopePattern.Fill(adduct.IonFormula(formula), 5e-4, pattern);
            IsotopePattern.MergeUnresolved(pattern, Math.Pow(adduct.MainMz(formula), 1.5) / 1e6 * adduct.ChargeCount);
            foreach (var (mass, abundance, label) in pattern)
            {
                if (random.NextDouble() >= LostPeak)
                {
                    Observe(
                        adduct.MzOfIonMass(mass),
                        ionErrorPpm,
                        ionSeconds,
                        ionProfile,
                        abundance,
                        new Origin(formula, adduct, label, isInDatabase)
                    );
                }
            }
        }
    }

    /// <summary>Noise with the mass defect of organic ions, or a contaminant that was picked again at another time.</summary>
    private void AddBackground()
    {
        var mz =
            features.Count > 0 && features[^1].Origin is null && random.NextDouble() < 0.3
                ? features[^1].Mz / (1 + (BiasPpm(features[^1].Mz) * 1e-6))
                : (Math.Round(LogNormal.Sample(random, Math.Log(300), 0.5)) * (1.0004 + Noise(0.0002))) + Noise(0.02);
        Observe(mz, 0, DrawTime(), DrawProfile(DetectionLimit * Math.Exp(0.5 + Noise(1.1))), 1, null);
    }

    private static double BiasPpm(double mz) => 0.8 - (1.5 * Math.Pow(100 / mz, 1.5));

    private void Observe(double mz, double errorPpm, double seconds, double[] profile, double abundance, Origin? origin)
    {
        // Near the detection limit every measurement is noisier, and an Orbitrap reports too little.
        var weakness = Math.Min(1, Math.Sqrt(DetectionLimit / (abundance * profile.Average())));
        var scale = abundance * Math.Exp(Error(0.04 + (0.15 * weakness)) - (0.25 * weakness * weakness));
        var intensities = Array.ConvertAll(profile, level =>
            level * scale * Math.Exp(Noise(0.05 + (0.15 * weakness))) is var seen && seen > DetectionLimit * Math.Exp(Noise(0.3))
                ? (float)Math.Round(seen)
                : 0
        );
        if (mz is < LowestMz or > HighestMz || 2 * intensities.Count(intensity => intensity > 0) < samples)
            return;
        var observedMz = mz * (1 + ((BiasPpm(mz) + errorPpm + Error(0.15 + (0.7 * weakness))) * 1e-6));
        features.Add(
            new Feature(Math.Round(observedMz, 5), Math.Round(Math.Max(0, seconds + Error(0.25 + weakness)), 2), intensities, origin)
        );
    }

    private sealed record Feature(double Mz, double RtSeconds, float[] Intensities, Origin? Origin);
}
