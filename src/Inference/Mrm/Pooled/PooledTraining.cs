using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>Trains one network on every pair of a library ion and a nominal fragment.</summary>
internal static class PooledTraining
{
    /// <summary>Networks to a polarity, whose probabilities are averaged.</summary>
    public const int Members = 2;

    /// <summary>Bounds a task's memory. A larger library still gives all of its evidence, and each member samples its own ions.</summary>
    private const int MaxIons = 8000;

    private const float MinKeptShare = 0.05f;

    public static Perceptron Fit(IonLibrary library, long seed, int member, CancellationToken cancellation)
    {
        var random = new RandomStream(seed, (int)library.Polarity, member);
        var evidence = FragmentEvidence.Of(library);
        var structures = library.Structures();
        var sheet = new FeatureSheet(library.Ions.Max(ion => ion.NominalPrecursor));
        var examples = new List<Example>();
        var buffer = new Input[FeatureSheet.MaxInputsInRow];
        var present = new int[sheet.Capacity + 1];
        foreach (var (index, ion) in library.Ions.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            if (random.Next(library.Ions.Length) >= MaxIons)
                continue;
            evidence.Fill(sheet, structures[index], own: index);
            var shared = sheet.SharedInputs();
            Array.Clear(present);
            foreach (var peak in ion.Peaks)
                present[peak.Mass] = peak.PresentBands;
            for (var mass = 1; mass <= sheet.Precursor - Protocol.MinLoss; mass++)
            {
                // Most masses are absent and have nothing in their favour. A weighted few of those do for all.
                var keptShare = present[mass] != 0 ? 1 : Math.Clamp(4 * sheet.Context[0][mass], MinKeptShare, 1);
                if (random.NextDouble() < keptShare)
                    examples.Add(new Example([.. shared, .. sheet.Row(mass, buffer)], ion.MeasuredBands, present[mass], 1 / keptShare));
            }
        }

        return PerceptronFit.Run([.. examples], random, cancellation);
    }
}
