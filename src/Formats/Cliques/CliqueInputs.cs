using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Raw;
using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Cliques;

/// <summary>The files of one <c>cliques</c> job, read and checked against each other.</summary>
/// <param name="Run">Null if the cosines came from a table.</param>
internal sealed record CliqueInputs(
    FeatureFile Features,
    int[] RowOfPeak,
    Peaks Peaks,
    IonType[] Ions,
    SimilarityNetwork Network,
    RunProfiles? Run
)
{
    public string[] Ids { get; } = Features.Table.Ids.At(RowOfPeak);

    /// <param name="raw">Null if the request has edges.</param>
    public static CliqueInputs Read(CliquesRequest request, string table, string? raw, InputLog inputs, CancellationToken cancellation)
    {
        var file = OpenTable(table);
        var features = RunMatch.ReadTable(file, request.Table);
        var settings = new MatchSettings(request.Table, request.Polarity, request.Settings.Ppm, request.Bounds);
        var match = raw is null
            ? null
            : RunMatch.Find(file, features, settings, onSpectrum => RawFile.Read(raw, onSpectrum, cancellation), RawFormat.IsRaw(raw));
        features = inputs.Read("features", file, _ => match?.Features ?? features);
        inputs.Notices.Say(Describe(table, features));
        var ions = inputs.ReadIons(request.Adducts, request.Polarity) ?? IonModel.DefaultIons(request.Polarity);
        return match is null
            ? FromEdges(table, request.Edges!, features, ions, inputs)
            : FromRun(table, request.Polarity, match, ions, inputs);
    }

    public static InputFile OpenTable(string path) =>
        RawFormat.IsRaw(path)
            ? throw new InputException(
                $"{path} is a raw run. Name its feature table first, from xcms, MZmine or another peak picker, and the run after --raw."
            )
            : InputFile.Open(path);

    public static string Describe(string path, FeatureFile features) =>
        $"{path}: {Words.Count(features.Table.Count, "feature")}, {features.Layout} layout. "
        + $"Times are in {TimeColumn.Name(features.Unit)}, {features.UnitBasis}.";

    /// <param name="table">What to call it in a message.</param>
    public static SimilarityNetwork NetworkOf(ElutionProfile[] profiles, string table)
    {
        var sweep = new CosineSweep(profiles);
        if (sweep.OverlapCount > SimilarityNetwork.MaxEdges)
        {
            throw new InputException(
                $"{sweep.OverlapCount:N0} pairs of features overlap in time, and the limit is {SimilarityNetwork.MaxEdges:N0}. "
                    + $"Remove weak and background features from {table}, or split it by retention time."
            );
        }

        var network = new SimilarityNetwork(sweep.Overlaps);
        sweep.ForEach(network.Add);
        return network;
    }

    private static CliqueInputs FromEdges(string path, string edges, FeatureFile features, IonType[] ions, InputLog inputs)
    {
        if (!features.Table.HasIntensities)
        {
            throw new InputException(
                $"{path} has no column of intensities above 0, which isotopes need. Add one named \"intensity\", or use --raw."
            );
        }
        var peaks = Peaks.From(features.Table, out var rowOfPeak);
        var network = inputs.Read("edges", edges, file => EdgeFile.Read(file, features.Table.Ids.At(rowOfPeak), features.RespeltIds, path));
        return new CliqueInputs(features, rowOfPeak, peaks, ions, network, null);
    }

    private static CliqueInputs FromRun(string path, Polarity polarity, RunMatch match, IonType[] ions, InputLog inputs)
    {
        inputs.Add("raw", match.Summary.Source);
        match.Tell(inputs.Notices, polarity);
        var table = match.Features.Table;
        var run = match.Run;
        if (!table.HasIntensities)
            table = table with { Samples = ["height"], Intensities = Array.ConvertAll(run.Profiles, profile => (float)profile.Height) };
        var peaks = Peaks.From(table, out var rowOfPeak);
        run = run with { Profiles = run.Profiles.At(rowOfPeak) };
        return new CliqueInputs(match.Features, rowOfPeak, peaks, ions, NetworkOf(run.Profiles, path), run);
    }
}
