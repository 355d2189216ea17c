using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>One formula, ion and isotopologue that may explain a peak.</summary>
/// <param name="Instance">The likeliest of <see cref="Annotation.Instances"/> to hold the peak in this way, or -1.</param>
internal readonly record struct PeakCall(
    int Formula,
    int Ion,
    IsotopeLabel Isotopologue,
    double TheoreticalMz,
    double Probability,
    double MassOnlyProbability,
    int Instance,
    Precision Precision
)
{
    /// <summary>Set for a fragment or a duplicate, whose <see cref="Ion"/> is its parent's.</summary>
    public Derivation? Derivation { get; init; }
}

/// <summary>A peak's place in a compound that is not in the database.</summary>
/// <param name="Ion">-1 where the compound shows a single ion, which could be any.</param>
internal readonly record struct Relation(int Anchor, int Ion, IsotopeLabel Isotopologue, double Probability)
{
    /// <summary>A fragment or a duplicate has its parent's anchor. A cluster or a side peak is its own, and may be a single peak.</summary>
    public Derivation? Derivation { get; init; }

    /// <summary>False for a cluster or a side peak, and for their isotopologues.</summary>
    public bool IsCompound => Derivation?.Role is not (FeatureRole.Cluster or FeatureRole.SidePeak);
}

/// <param name="Calls">Likeliest first.</param>
/// <param name="IsCalled">Whether the first call's formula is at least as likely as no formula at all.</param>
/// <param name="NoFormulaProbability">That the peak is background, or belongs to a compound outside the database.</param>
internal sealed record PeakResult(PeakCall[] Calls, bool IsCalled, double NoFormulaProbability, Relation? Relation, bool IsConverged);

/// <summary>A formula eluting at one time.</summary>
internal sealed record InstanceResult(int Formula, int Anchor, double Probability, bool IsConverged)
{
    /// <summary>Where both modes show it, its anchor in the mode that <see cref="Anchor"/> is not of; otherwise -1.</summary>
    public int OtherAnchor { get; init; } = -1;

    /// <summary>For each of the candidate's compounds, its probability given the instance; empty where nothing tells them apart.</summary>
    public double[] IsomerShares { get; init; } = [];

    /// <summary>The likeliest of the candidate's compounds at this time, or -1 where there is no single one.</summary>
    public int Isomer { get; init; } = -1;

    /// <summary>Of the likeliest compound, given that the instance is there; NaN where nothing tells them apart.</summary>
    public double IsomerProbability { get; init; } = double.NaN;

    /// <summary>Null without a spectrum, or without a reference of its formula and ion.</summary>
    public SpectrumMatch? Match { get; init; }

    /// <summary>On Schymanski's scale, from 1 for a confirmed structure to 5 for a mass. It is set after the model.</summary>
    public int ConfidenceLevel { get; init; } = 5;

    /// <summary>Null under a model that does not split its weight by kind.</summary>
    public InstanceEvidence? Evidence { get; init; }

    /// <summary>The candidate with only those of its compounds that are likeliest at this time.</summary>
    public Candidate LikeliestOf(Candidate candidate) =>
        Match?.Unlisted is { } unlisted ? candidate with { Compounds = [unlisted] }
        : Isomer >= 0 ? candidate with { Compounds = [candidate.Compounds[Isomer]] }
        : IsomerShares.Length == 0 ? candidate
        : candidate with { Compounds = [.. candidate.Compounds.Where((_, c) => IsomerShares[c] == IsomerProbability)] };

    public InstanceResult WithIsomers(double[] shares) =>
        shares.Length > 0 && shares.Max() is var best
            ? this with
            {
                IsomerShares = shares,
                IsomerProbability = best,
                Isomer = shares.Count(best) == 1 ? Array.IndexOf(shares, best) : -1,
            }
            : this;
}

/// <param name="Anchor">Of its likeliest first instance.</param>
/// <param name="PeakCount">Peaks that belong to it with probability above one half: its fragments too, but no duplicates.</param>
internal sealed record CompoundResult(int Formula, double Probability, double QValue, int Anchor, int PeakCount, Precision Precision);

/// <summary>What a model concluded, in terms of peaks and candidates.</summary>
/// <param name="Compounds">Likeliest first, and among equals the most intense.</param>
internal sealed record Annotation(PeakResult[] Peaks, InstanceResult[] Instances, CompoundResult[] Compounds)
{
    /// <summary>Less likely explanations of a peak are not listed.</summary>
    public const double MinCall = 0.001;

    /// <summary>Less likely formulas are not listed.</summary>
    public const double MinCompound = 0.0001;

    /// <summary>The tables print this many, so probabilities that agree in them tie.</summary>
    public const int ProbabilityDecimals = 6;

    /// <summary>
    /// Adds each compound's peak count and q-value: the expected share of absent formulas among those at least as likely.
    /// </summary>
    public static Annotation Complete(PeakResult[] peaks, InstanceResult[] instances, IEnumerable<CompoundResult> compounds)
    {
        var peakCounts = new Dictionary<int, int>();
        foreach (var peak in peaks)
        {
            if (!peak.IsCalled || peak.Calls[0].Derivation?.Role == FeatureRole.Duplicate)
                continue;
            if (peak.Calls[0].Formula is var formula && Support(peak.Calls, formula) > 0.5)
                peakCounts[formula] = peakCounts.GetValueOrDefault(formula) + 1;
        }

        var ranked = compounds
            .Where(compound => compound.Probability >= MinCompound)
            .OrderByDescending(Printed)
            .ThenBy(compound => compound.Anchor)
            .ToArray();
        var expectedAbsent = 0.0;
        for (int start = 0, end; start < ranked.Length; start = end)
        {
            for (end = start; end < ranked.Length && Printed(ranked[end]) == Printed(ranked[start]); end++)
                expectedAbsent += 1 - ranked[end].Probability;
            for (var i = start; i < end; i++)
                ranked[i] = ranked[i] with { QValue = expectedAbsent / end, PeakCount = peakCounts.GetValueOrDefault(ranked[i].Formula) };
        }

        return new Annotation(peaks, instances, ranked);

        static double Printed(CompoundResult compound) => Math.Round(compound.Probability, ProbabilityDecimals);
    }

    /// <summary>Sorts a peak's calls and drops the negligible ones.</summary>
    public static PeakResult Rank(List<PeakCall> calls, bool isConverged)
    {
        var noFormula = 1.0;
        foreach (var call in calls)
            noFormula -= call.Probability;
        return Rank(calls, isConverged, noFormula);
    }

    /// <summary>Likewise where some were dropped already, so that the probability of no formula must be given.</summary>
    public static PeakResult Rank(List<PeakCall> calls, bool isConverged, double noFormula)
    {
        calls.RemoveAll(call => call.Probability < MinCall);
        calls.Sort(
            (a, b) =>
                a.Probability != b.Probability ? b.Probability.CompareTo(a.Probability)
                : a.Formula != b.Formula ? a.Formula - b.Formula
                : a.Ion != b.Ion ? a.Ion - b.Ion
                : IsotopeLabel.Compare(a.Isotopologue, b.Isotopologue)
        );
        PeakCall[] ranked = [.. calls];
        return new PeakResult(
            ranked,
            ranked.Length > 0 && Support(ranked, ranked[0].Formula) >= noFormula,
            Math.Max(0, noFormula),
            null,
            isConverged
        );
    }

    private static double Support(PeakCall[] calls, int formula)
    {
        var total = 0.0;
        foreach (var call in calls)
            total += call.Formula == formula ? call.Probability : 0;
        return total;
    }
}
