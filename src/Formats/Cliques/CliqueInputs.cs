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

    public static CliqueInputs Read(CliquesRequest request, InputLog inputs, CancellationToken cancellation)
    {
        if (RawFormat.IsRaw(request.Features))
        {
            throw new InputException(
                $"{request.Features} is a raw run. "
                    + "Name its feature table first, from xcms, MZmine or another peak picker, and the run after --raw."
            );
        }
        var file = InputFile.Open(request.Features);
        var features = request.Table.Read(file);
        if (features.Times != GivenTimes.Real)
        {
            throw new InputException(
                $"{request.Features} has no retention times, and cliques are groups that elute together. Name the time column \"rt\"."
            );
        }
        var match = request.Raw is null ? null : RunMatch.Find(request, file, features, cancellation);
        features = inputs.Read("features", file, _ => match?.Features ?? features);
        inputs.Notices.Say(
            $"{request.Features}: {Words.Count(features.Table.Count, "feature")}, {features.Layout} layout. "
                + $"Times are in {TimeColumn.Name(features.Unit)}, {features.UnitBasis}."
        );
        var ions = inputs.ReadIons(request.Adducts, request.Polarity) ?? IonModel.DefaultIons(request.Polarity);
        return match is null ? FromEdges(request, features, ions, inputs) : FromRun(request, match, ions, inputs);
    }

    private static CliqueInputs FromEdges(CliquesRequest request, FeatureFile features, IonType[] ions, InputLog inputs)
    {
        if (!features.Table.HasIntensities)
        {
            throw new InputException(
                $"{request.Features} has no column of intensities above 0, which isotopes need. Add one named \"intensity\", or use --raw."
            );
        }
        var peaks = Peaks.From(features.Table, out var rowOfPeak);
        var network = inputs.Read("edges", request.Edges!, file =>
            EdgeFile.Read(file, features.Table.Ids.At(rowOfPeak), features.RespeltIds, request.Features)
        );
        return new CliqueInputs(features, rowOfPeak, peaks, ions, network, null);
    }

    private static CliqueInputs FromRun(CliquesRequest request, RunMatch match, IonType[] ions, InputLog inputs)
    {
        inputs.Add("raw", match.Summary.Source);
        match.Tell(inputs.Notices, request.Polarity);
        var table = match.Features.Table;
        var run = match.Run;
        if (!table.HasIntensities)
            table = table with { Samples = ["height"], Intensities = Array.ConvertAll(run.Profiles, profile => (float)profile.Height) };
        var peaks = Peaks.From(table, out var rowOfPeak);
        run = run with { Profiles = run.Profiles.At(rowOfPeak) };
        var sweep = new CosineSweep(run.Profiles);
        if (sweep.OverlapCount > SimilarityNetwork.MaxEdges)
        {
            throw new InputException(
                $"{sweep.OverlapCount:N0} pairs of features overlap in time, and the limit is {SimilarityNetwork.MaxEdges:N0}. "
                    + $"Remove weak and background features from {request.Features}, or split it by retention time."
            );
        }

        var network = new SimilarityNetwork(sweep.Overlaps);
        sweep.ForEach(network.Add);
        return new CliqueInputs(match.Features, rowOfPeak, peaks, ions, network, run);
    }
}
