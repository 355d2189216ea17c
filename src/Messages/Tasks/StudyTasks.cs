using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class StudyTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["database-read"] = typeof(ReadCompounds),
        ["database-text"] = typeof(DatabaseText),
        ["database-part"] = typeof(DatabasePart),
        ["cohort-read"] = typeof(ReadRuns),
        ["cohort-runs"] = typeof(RunFile[]),
        ["cohort-find-reference"] = typeof(FindReference),
        ["cohort-landmarks"] = typeof(Landmarks[]),
        ["cohort-reference"] = typeof(Reference),
        ["cohort-fit-drift"] = typeof(FitDrift),
        ["cohort-drifts"] = typeof(Drift[]),
        ["cohort-group"] = typeof(GroupFeatures),

        ["cohort-grouping"] = typeof(Grouping),
        ["format-rows"] = typeof(FormatRows),
        ["aligned-rows"] = typeof(AlignedRows),
        ["map-rows"] = typeof(MapRows),
        ["rows"] = typeof(FormattedRows),
    };
}

internal sealed record FindReference(double WindowPpm) : ITask<Landmarks[], Reference>
{
    public Reference Run(Landmarks[] input, CancellationToken cancellation) => Reference.Of(input, WindowPpm);
}

internal sealed record FitDrift(Landmarks Reference, double WindowPpm) : ITask<Landmarks[], Drift[]>
{
    public bool SharesInput => false;

    public Drift[] Run(Landmarks[] input, CancellationToken cancellation) =>
        Array.ConvertAll(input, run => DriftFit.Fit(run, Reference, WindowPpm));
}

internal sealed record GroupFeatures(MzSlice Slice, Tolerances Tolerances, int MinRuns) : ITask<Drift[], Grouping>
{
    public Grouping Run(Drift[] input, CancellationToken cancellation) => Slice.Group(input, Tolerances, MinRuns);
}
