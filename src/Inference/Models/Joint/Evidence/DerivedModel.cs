using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>A compound's anchor as the last round saw it.</summary>
/// <param name="Formula">-1 for an unknown compound, whose <paramref name="Ion"/> is not told.</param>
internal readonly record struct ParentIon(int Peak, int Formula, int Ion, float Probability);

/// <summary>Why a peak needs no compound of its own.</summary>
/// <param name="Source">The peak that it comes from, or for a salt its place in <see cref="SaltClusters.Of"/>.</param>
/// <param name="Rate">Its place in <see cref="DerivedModel.Rates"/>.</param>
internal readonly record struct Origin(FeatureRole Role, short Rate, int Source)
{
    public bool IsSalt => Rate >= DerivedModel.FirstSalt;

    public bool HasParent => Role != FeatureRole.None && !IsSalt;
}

/// <summary>
/// How many duplicates, side peaks, dimers and fragments a parent gives, detected or not, and the odds of each series of salts.
/// </summary>
internal sealed record DerivedModel(double[] Rates) : IDescribed
{
    public const short Duplicate = 0;
    public const short SidePeak = 1;
    public const short Dimer = 2;

    /// <summary>Any part of a listed formula.</summary>
    public const short SubFormula = 3;

    /// <summary>Any small loss that is not a usual one.</summary>
    public const short SmallLoss = 4;

    public const short FirstUsualLoss = 5;
    public static readonly short FirstSalt = (short)(FirstUsualLoss + NeutralLosses.Usual.Length);

    public static DerivedModel Start()
    {
        var start = Tuning.Derived;
        return new([
            start.Duplicates,
            start.SidePeaks,
            start.Dimers,
            start.SubFormulas,
            start.SmallLosses,
            .. NeutralLosses.Usual.Select(_ => start.UsualLosses),
            .. SaltClusters.SeriesNames.Select(_ => start.SaltOdds),
        ]);
    }

    /// <summary>Each prior is worth a fixed number of peaks, so a rare kind needs many trials to move.</summary>
    public static DerivedModel Fit(DerivedModel prior, Statistics seen)
    {
        var peaks = Tuning.Derived.PriorPeaks;
        return new([.. prior.Rates.Select((rate, i) => (seen.Derived.Hits[i] + peaks) / (seen.Derived.Trials[i] + (peaks / rate)))]);
    }

    /// <summary>The density of a peak's log intensity below its parent's, which for a dimer is the weaker of its two.</summary>
    public static double DropDensity(int rate, double drop)
    {
        var laws = Tuning.Derived;
        return rate switch
        {
            >= FirstUsualLoss => Normal(laws.UsualLossDrop, laws.FragmentDropSpread),
            SubFormula or SmallLoss => Normal(laws.FragmentDrop, laws.FragmentDropSpread),
            Duplicate => drop < 0 ? 0 : 2 * Normal(0, laws.DuplicateDropSpread),
            SidePeak => drop < laws.MinSideDrop ? 0 : 2 * Normal(laws.MinSideDrop, laws.SideDropSpread),
            _ => IonEvidence.DropDensity(drop, isPrincipal: false),
        };

        double Normal(double mean, double spread) =>
            Math.Exp(-0.5 * (drop - mean) * (drop - mean) / (spread * spread)) / (spread * Math.Sqrt(2 * Math.PI));
    }

    public void Describe(LearnedValues values, Study study)
    {
        string[] names =
        [
            "duplicate",
            "side peak",
            "dimer",
            "sub-formula",
            "small loss",
            .. NeutralLosses.Usual.Select(loss => $"loss of {NeutralLosses.NameOf(loss)}"),
            .. SaltClusters.SeriesNames.Select(series => $"clusters of {series}"),
        ];
        values.Column("derived", "kind", names.Select(name => (JsonNode)name));
        values.Column("derived", "rate", Rates);
    }
}
