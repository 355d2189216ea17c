using Ionweave.Cli.Annotate.Flags;
using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Sharding;

namespace Ionweave.Cli.Annotate;

/// <summary>What the user asked <c>annotate</c> for, checked and with every default filled in.</summary>
/// <param name="Cohorts">One for each mode; or one whose table is to say its polarities.</param>
/// <param name="Retention">Null under a model that uses no expected times.</param>
internal sealed record AnnotateRequest(
    CohortRequest[] Cohorts,
    DatabaseFiles Databases,
    string? Adducts,
    string[] RawRuns,
    string[] Spectra,
    ChemistryRequest Chemistry,
    RetentionSource? Retention,
    AnnotationSettings Settings,
    double MaxGigabytes,
    string Out,
    bool Overwrite
)
{
    public Cohort[] ReadCohorts(InputLog inputs) =>
        Cohorts switch
        {
            [{ Table.Polarity: null } mixed] => ModeFiles.ReadMixed(mixed, inputs),
            [var one] => [Cohort.Read(one, inputs)],
            _ => ModeFiles.ReadApart(Cohorts, inputs),
        };

    public Setting[] Describe(Cohort[] cohorts) =>
        [
            cohorts is [var only] ? Setting.Of("polarity", only.Request.Polarity) : new("polarity", null),
            Setting.Of("model", Settings.Model),
            new("flat_prior", Settings.FlatPrior),
            new("neighbours", Settings.Neighbours ? "on" : "off"),
            new("ppm", Settings is { Model: ModelKind.Joint, IsWindowGiven: false } ? null : Settings.WindowPpm),
            Setting.List("without", ModelPartNames.All.Where(part => Settings.Without.HasFlag(part.Value)).Select(part => part.Key)),
            new("resolution", Settings.Resolution > 0 ? Settings.Resolution : null),
            new("chains", Settings.Chains),
            new("sweeps", Settings.Sweeps),
            new("max_sweeps", Settings.MaxSweeps > 0 ? Settings.MaxSweeps : null),
            new("seed", Settings.Seed),
            new("unsharded", Settings.Limits == ShardLimits.Unsharded),
            // Where the modes differ in what was detected or derived, no one value repeats the job.
            .. cohorts
                .SelectMany(cohort => cohort.Settings())
                .GroupBy(setting => setting.Name)
                .Select(same => same.DistinctBy(setting => setting.Line).Count() == 1 ? same.First() : new Setting(same.Key, null)),
            .. Databases.Given,
            .. MetAssignFlags.Describe(Settings),
            .. Chemistry.Enumerate is { } bounds ? [new Setting("enumerate", bounds.ToString())] : Array.Empty<Setting>(),
            .. NetworkFlags.Describe(Settings),
            .. Retention?.Settings ?? [],
        ];
}
