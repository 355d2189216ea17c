using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class StudyTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["cohort-read"] = typeof(ReadRuns),
        ["cohort-runs"] = typeof(RunFile[]),
        ["cohort-find-reference"] = typeof(FindReference),
        ["cohort-landmarks"] = typeof(Landmarks[]),
        ["cohort-reference"] = typeof(Reference),
        ["cohort-fit-drift"] = typeof(FitDrift),
        ["cohort-drifts"] = typeof(Drift[]),
        ["cohort-group"] = typeof(GroupFeatures),
        ["cohort-sightings"] = typeof(Sighting[]),
        ["cohort-grouping"] = typeof(Grouping),
    };
}

internal sealed record FindReference(double WindowPpm) : ITask<Landmarks[], Reference>
{
    public Reference Run(Landmarks[] input, CancellationToken cancellation) => Reference.Of(input, WindowPpm);
}

internal sealed record FitDrift(Landmarks Reference, double WindowPpm) : ITask<Landmarks[], Drift[]>
{
    public Drift[] Run(Landmarks[] input, CancellationToken cancellation) =>
        Array.ConvertAll(input, run => DriftFit.Fit(run, Reference, WindowPpm));
}

internal sealed record GroupFeatures(Tolerances Tolerances) : ITask<Sighting[], Grouping>
{
    public Grouping Run(Sighting[] input, CancellationToken cancellation) => FeatureGrouper.Group(input, Tolerances);
}
