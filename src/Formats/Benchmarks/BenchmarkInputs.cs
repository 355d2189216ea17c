using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Formats.Benchmarks;

/// <summary>The files of one benchmark, read and checked against each other, and where its decoys come from.</summary>
internal sealed record BenchmarkInputs(FeatureFile Features, IonType[]? Ions, KnownTruth Truth, DecoySource Decoys)
{
    public static BenchmarkInputs Read(BenchmarkRequest request, InputLog inputs)
    {
        var features = inputs.Read("features", request.Features, request.Table.Read);
        var lists = new CompoundLists(inputs);
        var present = lists.Formulas("present", request.Present).ToHashSet();
        var labels = request.Truth is null ? null : inputs.Read("truth", request.Truth, file => TruthReader.Read(file, features, present));
        var ions = inputs.ReadIons(request.Adducts, request.Polarity);
        CheckPeaks(request, features, inputs.Notices);

        var source = request.From is null
            ? new DecoySource(
                null,
                null,
                request.DecoyPpm,
                RangeDecoys.UsualMinMass,
                RangeDecoys.UsualMaxMass,
                CompoundLists.Suspected(present).ToHashSet()
            )
            : new DecoySource(lists.Formulas("from", request.From), null, request.DecoyPpm, 0, DatabaseReader.MaxMass, present);
        return new(
            features,
            ions,
            new KnownTruth(present, labels),
            request.Masses == DecoyMasses.Near ? source with { Near = [.. present] } : source
        );
    }

    /// <param name="near">Of the <paramref name="drawn"/> decoys, those that did not have to be made up from across the range.</param>
    public void WarnOfShortage(int wanted, int drawn, int near, INotices notices)
    {
        if (near < drawn)
        {
            notices.Warn(
                $"Only {near:N0} formulas exist within {Decoys.Ppm} ppm of the compounds. "
                    + "Decoys beyond those are from across the range of mass."
            );
        }

        if (drawn < wanted)
            notices.Warn($"Only {drawn:N0} decoys exist, fewer than the {wanted:N0} asked for. Larger sizes are run as {drawn:N0}.");
    }

    private static void CheckPeaks(BenchmarkRequest request, FeatureFile features, INotices notices)
    {
        foreach (var model in request.Grid.Models)
            FeatureChecks.RequireColumns(request.Features, features, model);
        var cutoff = request.Grid.Cutoffs.Max();
        if (cutoff > 0 && !features.Table.HasIntensities)
        {
            throw new InputException(
                $"{request.Features} has no column of intensities above 0. Add one named \"intensity\", or leave out --cutoffs."
            );
        }

        var peaks = Peaks.From(features.Table, out _);
        if (peaks.LogIntensity[0] < Math.Log(cutoff))
        {
            throw new InputException(
                $"No feature of {request.Features} reaches the cut-off {cutoff}: "
                    + $"the strongest has {Math.Exp(peaks.LogIntensity[0]):0}. Lower --cutoffs."
            );
        }

        FeatureChecks.WarnOfOddPeaks(request.Features, peaks, request.Polarity, notices);
    }
}
