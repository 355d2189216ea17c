using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>
/// Weighs an instance's isomers by their references. The rivals are the database's compounds, the structures that only the library has,
/// and one that neither has.
/// </summary>
internal sealed class IsomerRanking(Study study, Annotation annotation, ILookup<int, LibraryHit> hitsOfPeak)
{
    // Two spellings of one ion differ by rounding alone.
    private const double SameIonMz = 0.002;

    private const double UnknownIsomerWeight = 1;

    // The commonness of grade 3. A good match lifts a compound that the grades do not know above the rare ones, but not above the usual.
    private const double MatchedWeight = 27;

    // The share of compounds that elute when they are expected to.
    private const double TimeAgreement = 0.9;

    private readonly Dictionary<int, ReferenceTies> tiesOfFormula = [];

    /// <summary>The annotation with a match for each instance that has a spectrum, and a reference of its formula and ion.</summary>
    public Annotation Apply()
    {
        var peaks = InstancePeaks.Of(annotation);
        return annotation with
        {
            Instances = [.. annotation.Instances.Select((instance, i) => Rank(instance, [.. peaks[i].SelectMany(FittingHits)]))],
        };
    }

    /// <summary>Whether the reference has the formula and the ion of the peak's best explanation.</summary>
    public bool Fits(LibraryHit hit) =>
        annotation.Peaks[hit.Peak] is { IsCalled: true, Calls: [var call, ..] }
        && hit.Reference is var reference
        && (reference.Polarity is null || reference.Polarity == study.Ions[call.Ion].Adduct.Polarity)
        && (reference.Formula is null || Math.Abs(reference.Spectrum.PrecursorMz - call.TheoreticalMz) <= SameIonMz)
        && TiesOf(call.Formula).Holds(reference);

    private IEnumerable<LibraryHit> FittingHits(int peak) => hitsOfPeak[peak].Where(Fits);

    private ReferenceTies TiesOf(int formula) =>
        tiesOfFormula.TryGetValue(formula, out var ties) ? ties : tiesOfFormula[formula] = new ReferenceTies(study.Candidates[formula]);

    private InstanceResult Rank(InstanceResult instance, LibraryHit[] hits)
    {
        if (hits.Length == 0)
            return instance;
        var structures = TiesOf(instance.Formula).Of(hits);
        if (MatchQuality.IsPoor(structures[0].Hit) && !IsTheIonsOwn(structures[0].Hit.Peak))
            return instance with { Match = MatchOf(structures[0], structures, isLikeliest: false) };
        var weights = Isomers.Priors(study, instance.Formula, instance.Anchor);
        var usesCommonness = Isomers.UsesCommonness(study, instance.Formula);
        var unlisted = new Dictionary<MatchedStructure, double>();
        foreach (var structure in structures)
        {
            var least = usesCommonness && MatchQuality.IsGood(structure.Hit) ? MatchedWeight : 0;
            var ratio = MatchQuality.LikelihoodRatio(structure.Hit.Score, structures[0].Hit.Score);
            foreach (var c in structure.Compounds)
                weights[c] = Math.Max(weights[c], Isomers.IsOffTime(study, instance.Formula, c, instance.Anchor) ? 0 : least) * ratio;
            if (structure.Compounds.Length == 0)
                unlisted[structure] = Math.Max(usesCommonness ? CompoundOf(structure).Commonness : UnknownIsomerWeight, least) * ratio;
        }

        var factors = Isomers.TimeFactors(study, instance.Formula, instance.Anchor, ratio => 1 + (TimeAgreement * (ratio - 1)));
        weights = [.. weights.Zip(factors, (weight, factor) => weight * factor)];
        var total = weights.Sum() + unlisted.Values.Sum() + UnknownIsomerWeight;
        var ranked = instance.WithIsomers(Array.ConvertAll(weights, weight => weight / total));
        if (Array.Find(structures, one => MatchQuality.IsFair(one.Hit) && unlisted.GetValueOrDefault(one) > weights.Max()) is { } outsider)
        {
            var match = MatchOf(outsider, structures, isLikeliest: true) with { Unlisted = CompoundOf(outsider) };
            return ranked with { Isomer = -1, IsomerProbability = unlisted[outsider] / total, Match = match };
        }

        int[] likeliest = [.. Enumerable.Range(0, weights.Length).Where(c => ranked.IsomerShares[c] == ranked.IsomerProbability)];
        var own = Array.Find(structures, structure => !likeliest.Except(structure.Compounds).Any());

        // A standard's time may pick an isomer whose spectrum comes a close second.
        var shown = own is not null && MatchQuality.IsGood(own.Hit) ? own : structures[0];
        return ranked with { Match = MatchOf(shown, structures, shown == own) };
    }

    /// <summary>
    /// A spectrum of noise, or of another ion in the isolation window, matches nothing and is no evidence against anything.
    /// </summary>
    private bool IsTheIonsOwn(int peak)
    {
        var call = annotation.Peaks[peak].Calls[0];
        var spectrum = EntropySimilarity.Clean(study.Spectra!.OfPeak[peak]!);
        var parts = SubFormulas.Explain(spectrum, study.Formulas[call.Formula], study.Ions[call.Ion].Adduct, study.Spectra.TolerancePpm);
        var explained = spectrum.Intensity.Where((_, i) => parts[i] is not null).ToArray();
        return explained.Length >= 2 && explained.Sum() > spectrum.Intensity.Sum() / 2;
    }

    /// <summary>Of a structure that only the library has, which therefore states its formula.</summary>
    private static Compound CompoundOf(MatchedStructure structure) =>
        new Compound(structure.Hit.Reference.Id, structure.Hit.Reference.Name, structure.Hit.Reference.Formula!).Recognised();

    private static SpectrumMatch MatchOf(MatchedStructure shown, MatchedStructure[] all, bool isLikeliest) =>
        new(shown.Hit, shown.Hit.Score - (Array.Find(all, other => other != shown)?.Hit.Score ?? double.NaN), shown.Compounds, isLikeliest);
}
