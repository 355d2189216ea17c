using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>
/// Simulates an aligned Orbitrap study. Its laws are deliberately not the model's own: errors are normal with outliers,
/// the bias is a power law, ion yields vary by compound, and some peaks are lost at any intensity.
/// </summary>
internal sealed class Simulator
{
    private const double RunSeconds = 1200;
    private const double BackgroundShare = 0.3;
    private const double SaltShare = 0.015;
    private const double UnknownShare = 0.4;
    private const double HalogenatedShare = 0.04;
    private const double PresentShare = 0.4;
    private const double FurtherInstance = 0.2;
    private const double DimerLevel = 2e6;
    private const double DimerSeconds = 4;
    private const double DimerChance = 0.3;

    private readonly Random random;
    private readonly Detector detector;
    private readonly IonChemistry chemistry;
    private readonly double[] loading;

    // The last strong compound in each stretch of DimerSeconds.
    private readonly Dictionary<int, Eluted> strong = [];

    private Simulator(int samples, Polarity polarity, int seed)
    {
        random = new Xoshiro256StarStar(seed, threadSafe: false);
        detector = new Detector(random);
        chemistry = new IonChemistry(random, polarity);
        loading = [.. Enumerable.Range(0, samples).Select(_ => Math.Exp(Noise(0.15)))];
    }

    /// <param name="library">Real compounds, which are used before any random formula.</param>
    public static SimulatedStudy Run(int featureCount, int samples, Polarity polarity, int seed, IReadOnlyList<Compound> library)
    {
        var simulator = new Simulator(samples, polarity, seed);
        var random = simulator.random;
        var features = simulator.detector.Features;
        var formulas = new RandomFormulas(random, library.Select(compound => compound.Formula));
        var real = library.Select(compound => compound.Formula).Distinct().ToArray();
        random.Shuffle(real);
        var database = library.ToList();
        var listed = 0;
        simulator.AddSalts((int)(SaltShare * featureCount));
        while (features.Count < featureCount * (1 - BackgroundShare))
        {
            var isUnknown = random.NextDouble() < UnknownShare;
            var formula = isUnknown ? formulas.Next(isHalogenated: random.NextDouble() < HalogenatedShare) : NextListed();
            while (!isUnknown && random.NextDouble() >= PresentShare)
                formula = NextListed();
            do simulator.AddInstance(formula, !isUnknown);
            while (random.NextDouble() < FurtherInstance);
        }

        while (features.Count < featureCount)
            simulator.AddBackground();
        var order = Enumerable.Range(0, featureCount).OrderBy(feature => features[feature].Mz).ToArray();
        var rows = Arrays.Inverse(order);
        var kept = Array.ConvertAll(order, feature => features[feature]);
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
        return new SimulatedStudy(
            table,
            Array.ConvertAll(kept, feature => feature.Origin),
            Array.ConvertAll(kept, feature => feature.Parent < 0 ? -1 : rows[feature.Parent]),
            [.. database],
            Array.ConvertAll(kept, feature => feature.Source)
        );

        Formula NextListed()
        {
            if (listed++ < real.Length)
                return real[listed - 1];
            var formula = formulas.Next();
            database.Add(new Compound($"SIM{listed - real.Length}", $"simulated {formula}", formula));
            return formula;
        }
    }

    private static Origin Cluster(string name) => new(null, name, IsotopeLabel.Monoisotopic, IsInDatabase: false, FeatureRole.Cluster);

    private double Noise(double spread) => detector.Noise(spread);

    /// <summary>Half of all compounds elute early, as they do on most columns.</summary>
    private double DrawTime() => 30 + ((RunSeconds - 30) * (random.Next(2) == 0 ? random.NextDouble() : Beta.Sample(random, 2, 6)));

    private double[] DrawProfile(double logLevel) =>
        Array.ConvertAll(loading, factor => Detector.DetectionLimit * factor * Math.Exp(logLevel + Noise(0.5)));

    /// <param name="looseness">0 to follow the source as an isotopologue would, and 1 for an adduct, which needs the eluent too.</param>
    private Signal Derive(Signal source, double yield, double looseness) =>
        new(
            source.Seconds + detector.Error(0.5 * looseness),
            Array.ConvertAll(source.Profile, level => level * yield * Math.Exp(Noise(0.15 * looseness))),
            source.ErrorPpm + detector.Error(0.3)
        );

    private void AddInstance(Formula formula, bool isInDatabase)
    {
        var compound = detector.Begin(new Signal(DrawTime(), DrawProfile(3.5 + Noise(2)), Noise(0.3)));
        var leader = chemistry.DrawLeader(formula);
        Eluted? precursor = null;
        foreach (var adduct in chemistry.DrawAdducts(formula, leader))
        {
            var ion = Derive(compound, adduct == leader ? 1 : Math.Exp(-2.5 + Noise(1.5)), looseness: 1);
            var main = detector.ObserveEnvelope(formula, adduct, ion, OriginOf(adduct, FeatureRole.Ion), -1);
            precursor ??= new Eluted(formula, ion, main);
        }

        if (precursor is null)
            return;
        foreach (var adduct in chemistry.DrawFragments(formula))
        {
            var fragment = Derive(precursor.Signal, Math.Exp(-2.3 + Noise(1.6)), looseness: 0.3);
            detector.ObserveEnvelope(formula, adduct, fragment, OriginOf(adduct, FeatureRole.Fragment), precursor.Feature);
        }

        if (precursor.Feature >= 0 && precursor.Level > DimerLevel)
            AddDimer(precursor);

        Origin OriginOf(Adduct adduct, FeatureRole role) => new(formula, adduct.Name, IsotopeLabel.Monoisotopic, isInDatabase, role);
    }

    /// <summary>A dimer of two compounds lies between them in time, and is limited by the scarcer in each sample.</summary>
    private void AddDimer(Eluted one)
    {
        var stretch = (int)(one.Signal.Seconds / DimerSeconds);
        if (strong.TryGetValue(stretch, out var other) && !other.Formula.Equals(one.Formula) && random.NextDouble() < DimerChance)
        {
            var both = new Signal(
                (one.Signal.Seconds + other.Signal.Seconds) / 2,
                [.. one.Signal.Profile.Zip(other.Signal.Profile, (a, b) => a * b / (a + b))]
            );
            detector.ObserveEnvelope(
                one.Formula + other.Formula,
                chemistry.Principal,
                Derive(detector.Begin(both), Math.Exp(-3 + Noise(1)), looseness: 1),
                Cluster(chemistry.Principal.Name.Replace("[M", $"[{one.Formula}+{other.Formula}")),
                (one.Level > other.Level ? one : other).Feature
            );
        }

        strong[stretch] = one;
    }

    /// <summary>Each salt elutes early, as a series of clusters that weaken with their size.</summary>
    private void AddSalts(int featureCount)
    {
        const int LargestCluster = 8;
        foreach (var (salt, carrier) in chemistry.Salts)
        {
            var series = detector.Begin(new Signal(35 + (40 * random.NextDouble()), DrawProfile(4.5 + Noise(1))));
            var adduct = Adduct.Parse($"[M+{carrier}]{(chemistry.Principal.Charge > 0 ? '+' : '-')}");
            for (var size = 1; size <= LargestCluster && detector.Features.Count < featureCount; size++)
            {
                var name = adduct.Name.Replace("[M", size > 1 ? $"[{size}{salt}" : $"[{salt}");
                var cluster = Derive(series, Math.Exp((-0.5 * size) + Noise(0.6)), looseness: 1);
                detector.ObserveEnvelope(salt * size, adduct, cluster, Cluster(name), -1);
            }
        }
    }

    /// <summary>Noise with the mass defect of organic ions, or a contaminant that was picked again at another time.</summary>
    private void AddBackground()
    {
        var mz =
            detector.Features is [.., { Origin: null } last] && random.NextDouble() < 0.3
                ? last.Mz / (1 + (Detector.BiasPpm(last.Mz) * 1e-6))
                : (Math.Round(LogNormal.Sample(random, Math.Log(300), 0.5)) * (1.0004 + Noise(0.0002))) + Noise(0.02);
        detector.Observe(mz, detector.Begin(new Signal(DrawTime(), DrawProfile(0.5 + Noise(1.1)))), 1, null, -1);
    }

    /// <summary>A compound's leading ion, and its feature or -1.</summary>
    private sealed record Eluted(Formula Formula, Signal Signal, int Feature)
    {
        public double Level => Signal.Profile.Average();
    }
}
