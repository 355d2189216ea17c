using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <param name="Parent">The peak that it comes from; -1 if it has none, or that is not in the table.</param>
internal readonly record struct Kinship(FeatureRole Role, int Parent);

/// <summary>
/// Each peak's role and parent, under any model. A <see cref="Derivation"/> states them. Otherwise they follow from the calls:
/// an isotopologue comes from the main peak of its envelope, and an ion that has lost atoms is a fragment of its compound's ion.
/// </summary>
internal sealed class Lineage
{
    // Less than 13C2 lies from 37Cl, and more than unresolved neighbours move a centroid.
    private const double SameIsotopologueMz = 0.004;
    private const double WidestEnvelopeMz = 12;

    private readonly Study study;
    private readonly PeakResult[] results;
    private readonly bool[] isLoss;
    private readonly (int Peak, int Rank)[] mains;
    private readonly Buckets mainsOfFormula;
    private readonly Buckets mainsOfAnchor;
    private readonly Kinship[] best;

    public Lineage(Study study, Annotation annotation)
    {
        this.study = study;
        results = annotation.Peaks;
        isLoss = Array.ConvertAll(study.Ions, ion => LosesHeavyAtom(ion.Adduct));
        List<(int Peak, int Rank)> found = [];
        for (var peak = 0; peak < results.Length; peak++)
        {
            for (var rank = 0; rank < results[peak].Calls.Length; rank++)
            {
                if (results[peak].Calls[rank] is { Derivation: null } call && IsMain(call))
                    found.Add((peak, rank));
            }
        }

        mains = [.. found];
        mainsOfFormula = new Buckets(Array.ConvertAll(mains, main => results[main.Peak].Calls[main.Rank].Formula), study.Candidates.Count);
        mainsOfAnchor = new Buckets(
            Array.ConvertAll(results, result => result.Relation is { Derivation: null, Isotopologue.Low: 0 } main ? main.Anchor : -1),
            results.Length
        );
        best = new Kinship[results.Length];
        for (var peak = 0; peak < best.Length; peak++)
        {
            best[peak] =
                results[peak].IsCalled ? OfCall(peak, results[peak].Calls[0], amongBest: true)
                : results[peak].Relation is { } relation ? OfRelation(peak, relation)
                : new Kinship(FeatureRole.None, -1);
        }
    }

    /// <summary>Whether its <see cref="EnvelopeRole"/> is that of an ion.</summary>
    public static bool IsIon(Study study, in PeakCall call) => call.Derivation is null && !LosesHeavyAtom(study.Ions[call.Ion].Adduct);

    /// <summary>Under the peak's best explanation.</summary>
    public Kinship Of(int peak) => best[peak];

    /// <summary>Under one of the peak's calls, counted from 0.</summary>
    public Kinship Of(int peak, int rank) =>
        rank == 0 && results[peak].IsCalled ? best[peak] : OfCall(peak, results[peak].Calls[rank], amongBest: false);

    /// <summary>The role of the call's whole envelope, which is never that of an isotopologue.</summary>
    public FeatureRole EnvelopeRole(in PeakCall call) =>
        call.Derivation?.Role ?? (isLoss[call.Ion] ? FeatureRole.Fragment : FeatureRole.Ion);

    /// <summary>As the <c>adduct</c> column has it.</summary>
    public string IonName(in PeakCall call) => IonName(call.Ion, call.Derivation);

    /// <inheritdoc cref="IonName(in PeakCall)"/>
    public string IonName(in Relation relation) => IonName(relation.Ion, relation.Derivation);

    private static bool LosesHeavyAtom(Adduct adduct) =>
        Array.Exists(adduct.Change.Atoms.ToArray(), atom => atom.Count < 0 && atom.Element.BaseSymbol is not ("H" or "Na" or "K"));

    private static Kinship Stated(int peak, Derivation derivation) =>
        peak == derivation.MainPeak
            ? new Kinship(derivation.Role, derivation.Parent)
            : new Kinship(FeatureRole.Isotopologue, derivation.MainPeak);

    private string IonName(int ion, Derivation? derivation) =>
        derivation is null or { Role: FeatureRole.Duplicate, Name: "" } && ion >= 0 ? study.Ions[ion].Adduct.Name : derivation?.Name ?? "";

    /// <summary>Whether as the most abundant isotopologue, which with several halogens or very many carbons is not the lightest.</summary>
    private bool IsMain(in PeakCall call)
    {
        var formula = study.Formulas[call.Formula];
        var adduct = study.Ions[call.Ion].Adduct;
        var mainMz = adduct.MainMz(formula);
        return Math.Abs(mainMz - adduct.ToMz(formula.MonoisotopicMass)) < SameIsotopologueMz
            ? call.Isotopologue == IsotopeLabel.Monoisotopic
            : Math.Abs(mainMz - call.TheoreticalMz) < SameIsotopologueMz;
    }

    /// <param name="amongBest">Whether the parent must have this formula as its own best call, so that their rows agree.</param>
    private Kinship OfCall(int peak, in PeakCall call, bool amongBest)
    {
        if (call.Derivation is { } derivation)
        {
            var stated = Stated(peak, derivation);
            var agrees = results[stated.Parent] is { IsCalled: true, Calls: [var first, ..] } && first.Formula == call.Formula;
            return agrees || !amongBest ? stated : stated with { Parent = -1 };
        }

        var role = IsMain(call) ? EnvelopeRole(call) : FeatureRole.Isotopologue;
        if (role == FeatureRole.Ion)
            return new Kinship(role, -1);

        var parent = -1;
        (int, int, double) bestOrder = default;
        foreach (var main in mainsOfFormula[call.Formula])
        {
            var (other, rank) = mains[main];
            var theirs = results[other].Calls[rank];
            var gap = Math.Abs(study.Peaks.RtSeconds[other] - study.Peaks.RtSeconds[peak]);
            var isSameInstance = call.Instance >= 0 && theirs.Instance == call.Instance;
            var canBeParent = role == FeatureRole.Isotopologue ? theirs.Ion == call.Ion : !isLoss[theirs.Ion];
            canBeParent &= study.PolarityOf(other) == study.PolarityOf(peak);
            if (other == peak || !canBeParent || (amongBest && (rank > 0 || !results[other].IsCalled)))
                continue;
            var order = (isSameInstance ? 0 : 1, PrecursorRank(theirs.Ion), gap / theirs.Probability);
            if ((isSameInstance || gap <= study.Instrument.CoElutionSeconds) && (parent < 0 || order.CompareTo(bestOrder) < 0))
            {
                parent = other;
                bestOrder = order;
            }
        }

        return new Kinship(role, parent);
    }

    private Kinship OfRelation(int peak, Relation relation)
    {
        if (relation.Derivation is { } derivation)
            return Stated(peak, derivation);
        var isMain = relation.Isotopologue == IsotopeLabel.Monoisotopic;
        if (isMain && (relation.Ion < 0 || !isLoss[relation.Ion]))
            return new Kinship(FeatureRole.Ion, -1);

        var parent = -1;
        var bestOrder = isMain ? double.MaxValue : WidestEnvelopeMz;
        foreach (var other in mainsOfAnchor[relation.Anchor])
        {
            var ion = results[other].Relation!.Value.Ion;
            var canBeParent = isMain ? ion < 0 || !isLoss[ion] : ion == relation.Ion || ion < 0 || relation.Ion < 0;
            var order = isMain ? PrecursorRank(ion) : Math.Abs(study.Peaks.Mz[other] - study.Peaks.Mz[peak]);
            if (canBeParent && order < bestOrder)
            {
                parent = other;
                bestOrder = order;
            }
        }

        return new Kinship(isMain ? FeatureRole.Fragment : FeatureRole.Isotopologue, parent);
    }

    /// <summary>A fragment comes from the protonated or deprotonated molecule, where the table has that.</summary>
    private int PrecursorRank(int ion) =>
        ion >= 0 && study.Ions[ion].Adduct is { Molecules: 1, ChargeCount: 1, Change.Atoms: [{ Element.Symbol: "H" }] } ? 0 : 1;
}
