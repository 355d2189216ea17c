using Ionweave.Chemistry;
using Ionweave.Chemistry.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Api;

/// <summary>
/// Says which formulas explain a feature table, by the <c>joint</c> model of <c>ionweave annotate</c> with its default
/// ions and without biochemical neighbours. It runs in this process, on the thread pool, and touches no file.
/// </summary>
/// <param name="mode">The polarity of the run.</param>
public sealed class Annotator(IonMode mode)
{
    /// <summary>The search window on either side of a mass, from 0.1 to 200. The error within it is learned.</summary>
    public double WindowPpm
    {
        get;
        init =>
            field = value is >= 0.1 and <= 200
                ? value
                : throw new ArgumentOutOfRangeException(nameof(value), value, "Give 0.1 to 200 ppm.");
    } = 10;

    /// <summary>The same seed gives the same findings, on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Weighs the candidates against each other, and against unlisted compounds and noise.</summary>
    /// <param name="features">A whole run, since the model learns its errors from it.</param>
    /// <param name="candidates">The database. Give a formula once for each isomer: those that several share have their own prior.</param>
    /// <param name="cancellation">Stops the run with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">There are no features or candidates, or a feature's numbers are not usable.</exception>
    public Findings Annotate(IReadOnlyList<Feature> features, IReadOnlyList<Molecule> candidates, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(candidates);
        if (candidates.Count == 0)
            throw new ArgumentException("There are no candidates.", nameof(candidates));

        var peaks = Peaks.From(Tabulate(features), out var rowOfPeak);
        var formulas = Candidate.Group(candidates.Select((molecule, i) => new Compound($"{i}", $"{i}", molecule.Composition)));
        var ions = IonList.Default(mode == IonMode.Positive ? Polarity.Positive : Polarity.Negative);
        var study = Study.Of(peaks, formulas, ions, WindowPpm, resolution: 0, flatPrior: false);
        var (annotation, isConverged) = new InProcessJoint(study, Seed, cancellation).Solve();

        var byComposition = candidates.Distinct().ToDictionary(molecule => molecule.Composition);
        var molecules = Array.ConvertAll(formulas, candidate => byComposition[candidate.Formula]);
        var explanations = new FeatureFinding[features.Count][];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            explanations[rowOfPeak[peak]] = Array.ConvertAll(annotation.Peaks[peak].Calls, call => new FeatureFinding(
                molecules[call.Formula],
                ions[call.Ion].Adduct.Name,
                call.Isotopologue.ToString(),
                call.Probability
            ));
        }

        var found = Array.ConvertAll(annotation.Compounds, compound => new FormulaFinding(
            molecules[compound.Formula],
            compound.Probability,
            compound.QValue,
            peaks.RtSeconds[compound.Anchor]
        ));
        return new Findings(found, explanations, isConverged);
    }

    private static FeatureTable Tabulate(IReadOnlyList<Feature> features)
    {
        if (!features.Any(feature => feature.Intensities.Any(intensity => intensity > 0)))
            throw new ArgumentException("No feature has an intensity above 0.", nameof(features));
        var samples = features[0].Intensities.Count;
        foreach (var (row, (mz, seconds, intensities)) in features.Index())
        {
            var problem =
                mz is not (> 0 and <= 1e5) ? "an m/z that is not above 0 and at most 100,000"
                : seconds is not (>= 0 and <= 1e6) ? "a time that is not from 0 to 1,000,000 s"
                : intensities.Count != samples ? $"{intensities.Count} intensities, where the first has {samples}"
                : intensities.Any(intensity => intensity is not (>= 0 and <= float.MaxValue))
                    ? "an intensity that is negative or not finite"
                : null;
            if (problem is not null)
                throw new ArgumentException($"The feature at index {row} has {problem}.", nameof(features));
        }

        return new FeatureTable(
            Arrays.Filled(features.Count, ""),
            [.. features.Select(feature => feature.Mz)],
            [.. features.Select(feature => feature.RtSeconds)],
            Arrays.Filled(samples, ""),
            [.. features.SelectMany(feature => feature.Intensities).Select(intensity => (float)intensity)]
        );
    }
}
