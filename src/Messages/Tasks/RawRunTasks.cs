using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Features;
using Ionweave.Formats.Text;
using Ionweave.Inference.Cliques.Consensus;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

/// <summary>Reading raw runs, and what <c>cliques</c> on a cohort and <c>annotate --raw</c> do with their profiles.</summary>
internal static class RawRunTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["raw-profile"] = typeof(ProfileRun),
        ["raw-boxes"] = typeof(PeakBox[]),
        ["raw-profile-own"] = typeof(ProfileRunWithTable),
        ["raw-profiled"] = typeof(ProfiledRun),
        ["raw-search"] = typeof(SearchProfiles),
        ["raw-profiles"] = typeof(PackedProfiles),
        ["raw-cliques"] = typeof(FoundCliques),
        ["raw-merge"] = typeof(MergeCliques),
        ["raw-votes"] = typeof(VotedPart),
        ["raw-annotate"] = typeof(AnnotateConsensus),
        ["raw-consensus"] = typeof(ShapedCliques),
        ["raw-annotated"] = typeof(AnnotatedConsensus),
        ["raw-compare"] = typeof(CompareShapes),
        ["raw-slice"] = typeof(ShapeSlice),
        ["raw-pairs"] = typeof(ShapePair[]),
    };
}

/// <summary>A task whose checkpoint is keyed by its own content, like that of one that reads a file.</summary>
internal interface ISelfKeyed;

/// <summary>Takes the raw file and the boxes of a table that several runs may share.</summary>
/// <param name="MayLackPolarity">Whether a run of the other polarity alone gives no scans, and no error.</param>
internal sealed record ProfileRun(Polarity Polarity, bool MayHaveDrifted, bool MayLackPolarity) : ITask<InputSet, ProfiledRun>
{
    public ProfiledRun Run(InputSet input, CancellationToken cancellation)
    {
        var run = ProfiledRun.UnderTable(input.Get<TaskFile>(), input.Get<PeakBox[]>(), Polarity, MayHaveDrifted, cancellation);
        if (!MayLackPolarity || run.Summary.Ms1Spectra == 0)
            ProfileReader.RequireScans(run.Summary, Polarity);
        return run;
    }
}

/// <summary>Takes the raw file and its own table.</summary>
/// <param name="Bounds">Null to decide by the table.</param>
internal sealed record ProfileRunWithTable(FeatureSettings Features, TextSettings Text, Polarity Polarity, double Ppm, PeakBounds? Bounds)
    : ITask<TaskFile[], ProfiledRun>
{
    public ProfiledRun Run(TaskFile[] input, CancellationToken cancellation)
    {
        var table = new TableSettings(Features, Text, []) { Polarity = Polarity };
        return ProfiledRun.WithOwnTable(input[0], input[1], new MatchSettings(table, Polarity, Ppm, Bounds), cancellation);
    }
}

/// <summary>The whole search of one part of one run.</summary>
/// <param name="FileName">For a message.</param>
internal sealed record SearchProfiles(long Seed, int Searches, string FileName) : ITask<PackedProfiles, FoundCliques>, ISelfKeyed
{
    public FoundCliques Run(PackedProfiles input, CancellationToken cancellation)
    {
        var profiles = input.Unpack();
        var apexScans = Array.ConvertAll(profiles, profile =>
            (double)profile.FirstScan + Array.IndexOf(profile.Intensities, profile.Height)
        );
        return new CliqueRounds(CliqueInputs.NetworkOf(profiles, $"the table of {FileName}"), apexScans).RunAll(
            Seed,
            Searches,
            cancellation
        );
    }
}

internal sealed record MergeCliques(long Seed, int Searches) : ITask<VotedPart, FoundCliques>
{
    public FoundCliques Run(VotedPart input, CancellationToken cancellation)
    {
        var seconds = Array.ConvertAll(input.Elutions, peak => peak.ApexSeconds);
        return new CliqueRounds(input.ToNetwork(cancellation), seconds).RunAll(Seed, Searches, cancellation);
    }
}

/// <param name="Gains">The <see cref="Clique.Gains"/> of one clique after another.</param>
internal sealed record AnnotatedConsensus(CliqueAnnotation[] Annotations, float[] Gains);

internal sealed record AnnotateConsensus(IonModel Model) : ITask<ShapedCliques, AnnotatedConsensus>
{
    public AnnotatedConsensus Run(ShapedCliques input, CancellationToken cancellation)
    {
        Clique[] cliques = [.. input.Measure()];
        return new AnnotatedConsensus(new AnnotateCliques(Model).Run(cliques, cancellation), Arrays.Join(cliques, clique => clique.Gains));
    }
}

internal sealed record CompareShapes(double ReachSeconds) : ITask<ShapeSlice, ShapePair[]>
{
    public ShapePair[] Run(ShapeSlice input, CancellationToken cancellation) => input.Compare(ReachSeconds, cancellation);
}
