using Ionweave.Inference.Matching;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.MetAssign;

internal sealed record MatchPositions(double Ppm, int Isotopologues) : MatchTask<Position[]>
{
    protected override Position[] Match(MatchShard shard, CancellationToken cancellation) =>
        PositionMatcher.Match(shard, Ppm, Isotopologues, cancellation);
}

/// <param name="Start">The state to go on from; null to start afresh.</param>
internal sealed record SampleMixture(MixtureStretch Stretch, Seating[]? Start) : ITask<Mixture, MixtureSampled>
{
    public MixtureSampled Run(Mixture input, CancellationToken cancellation) =>
        new(MixtureChain.Run(input, Stretch, Start, cancellation), (long)input.PeakCount * (Stretch.WarmupSweeps + Stretch.Sweeps));
}

internal sealed record MixtureSampled(MixtureTrace Trace, long PeakSweeps) : ISampled;
