using System.Runtime.CompilerServices;
using Ionweave.Chemistry;
using Ionweave.Chemistry.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Api;

/// <summary>
/// Says which formulas explain a feature table, by the <c>joint</c> model of <c>ionweave annotate</c>.
/// It runs in this process, on the thread pool, and touches no file.
/// </summary>
/// <param name="mode">The polarity of the run.</param>
public sealed class Annotator(IonMode mode)
{
    private readonly double? givenPpm;

    /// <summary>
    /// The search window on either side of a mass, from 0.1 to 200. The error within it is learned. If it is not set, the window is
    /// centred on the table's mass offset, and is 10 unless the table's errors need more.
    /// </summary>
    public double WindowPpm
    {
        get => givenPpm ?? 10;
        init =>
            givenPpm = value is >= 0.1 and <= 200
                ? value
                : throw new ArgumentOutOfRangeException(nameof(value), value, "Give 0.1 to 200 ppm.");
    }

    /// <summary>The same seed gives the same findings, on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The ions to look for, such as <c>[M+H]+</c>; null for those that the command takes.</summary>
    public IReadOnlyList<string>? Ions { get; init; }

    /// <summary>Whether a formula is likelier where others that are one common biotransformation away were found.</summary>
    public bool Neighbours { get; init; }

    /// <summary>Weighs the candidates against each other, and against unlisted compounds and noise.</summary>
    /// <param name="features">A whole run, since the model learns its errors from it.</param>
    /// <param name="candidates">The database. Give a formula once for each isomer: those that several share have their own prior.</param>
    /// <param name="cancellation">Stops the run with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">There are no features or candidates, or a feature or the ions are not usable.</exception>
    /// <exception cref="FormatException">One of <see cref="Ions"/> cannot be read.</exception>
    [OverloadResolutionPriority(1)]
    public Findings Annotate(IReadOnlyList<Feature> features, IReadOnlyList<Molecule> candidates, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(candidates);
        return Annotate(features, [.. candidates.Select(molecule => new Metabolite(molecule.Formula, molecule))], cancellation);
    }

    /// <summary>Likewise for compounds with names, which the findings repeat.</summary>
    /// <inheritdoc cref="Annotate(IReadOnlyList{Feature}, IReadOnlyList{Molecule}, CancellationToken)"/>
    public Findings Annotate(
        IReadOnlyList<Feature> features,
        IReadOnlyList<Metabolite> candidates,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(features);
        ArgumentNullException.ThrowIfNull(candidates);
        if (candidates.Count == 0)
            throw new ArgumentException("There are no candidates.", nameof(candidates));
        var peaks = Peaks.From(Tabulate(features), out var rowOfPeak);
        var formulas = CandidateTable.Of(candidates.Select((one, i) => new Compound($"{i}", one.Name, one.Molecule.Composition)));
        var polarity = mode == IonMode.Positive ? Polarity.Positive : Polarity.Negative;
        var settings = new AnnotationSettings
        {
            WindowPpm = WindowPpm,
            IsWindowGiven = givenPpm is not null,
            Seed = Seed,
        };
        var study = StudySetup.Of(peaks, ChooseIons(polarity), polarity, settings, formulas.Formulas.Masses).Build(formulas);
        if (Neighbours)
            study = study with { Connections = new TransformationRules(Transformation.Common).Connect(study.Formulas) };

        // Off the caller's thread, whose synchronisation context could not run the pipeline while it waits.
        var pipeline = new JointPipeline(study, settings.Limits, settings.Budget, new ThreadPoolRunner(cancellation));
        var outcome = Task.Run(pipeline.RunAsync, cancellation).GetAwaiter().GetResult();
        var molecules = candidates.Select(one => one.Molecule).Distinct().ToDictionary(molecule => molecule.Composition);
        return new Findings(outcome, study, [.. study.Formulas.Select(formula => molecules[formula])], rowOfPeak);
    }

    private IonType[]? ChooseIons(Polarity polarity)
    {
        if (Ions is null)
            return null;
        Adduct[] adducts = [.. Ions.Select(Adduct.Parse)];
        var isUsable =
            adducts.Length > 0 && Array.TrueForAll(adducts, ion => ion.Polarity == polarity && adducts.Count(ion.IsSameIon) == 1);
        return isUsable
            ? IonList.WithUsualFrequencies(adducts, polarity)
            : throw new ArgumentException($"Give one or more different ions of {mode} mode.");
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
