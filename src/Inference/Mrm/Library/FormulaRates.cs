using System.Runtime.Intrinsics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.Library;

/// <summary>
/// For each formula that a library shows as a fragment (or as a loss): how often the ions that hold those atoms show it.
/// </summary>
internal sealed class FormulaRates
{
    private const int MinIons = 2;
    private static readonly Vector128<float> PriorTrials = Vector128.Create(2f);

    private static readonly PerLibrary<FormulaRates[]> Cache = new(library =>
        [new FormulaRates(library, ProductKind.Fragment), new FormulaRates(library, ProductKind.Loss)]
    );

    private readonly Composition[] formulas;
    private readonly double[] masses;
    private readonly int[] ions;

    /// <summary>A lane for each band.</summary>
    private readonly Vector128<float>[] hits;
    private readonly Vector128<float>[] trials;

    private FormulaRates(IonLibrary library, ProductKind kind)
    {
        Kind = kind;
        var wholes = Array.ConvertAll(library.Structures(), structure => structure.Ion(library.Polarity));
        var seen = library.Ions.SelectMany((ion, i) => Shown(ion, wholes[i])).ToArray();
        var kept = seen.CountBy(entry => entry.Formula).Where(count => count.Value >= MinIons).OrderBy(count => count.Key.Mass).ToArray();
        formulas = Array.ConvertAll(kept, count => count.Key);
        ions = Array.ConvertAll(kept, count => count.Value);
        masses = Array.ConvertAll(formulas, formula => formula.Mass);
        hits = new Vector128<float>[formulas.Length];
        trials = new Vector128<float>[formulas.Length];
        var places = formulas.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var (formula, peak) in seen.Where(entry => places.ContainsKey(entry.Formula)))
            hits[places[formula]] += ByBand(peak.PresentBands);
        for (var i = 0; i < wholes.Length; i++)
        {
            var whole = wholes[i];
            var ion = library.Ions[i];
            for (int f = 0, end = masses.LowerBound(ion.PrecursorMz); f < end; f++)
            {
                if (whole.Contains(formulas[f]))
                    trials[f] += ByBand(ion.MeasuredBands);
            }
        }
    }

    public ProductKind Kind { get; }

    /// <summary>For fragments, then for losses.</summary>
    public static FormulaRates[] Of(IonLibrary library) => Cache.For(library);

    /// <summary>The likeliest formula of an ion's nominal fragment; empty if the library has none that fits.</summary>
    public static Composition Likeliest(IonLibrary library, Composition ion, int fragmentMass)
    {
        var scores = new OrderedDictionary<Composition, float>();
        foreach (var rates in Of(library))
        {
            var mass = rates.Kind == ProductKind.Fragment ? fragmentMass : ion.Mass - fragmentMass;
            for (int f = rates.masses.LowerBound(mass - 0.5), end = rates.masses.LowerBound(mass + 0.5); f < end; f++)
            {
                if (!ion.Contains(rates.formulas[f]))
                    continue;
                var fragment = rates.Kind == ProductKind.Fragment ? rates.formulas[f] : ion - rates.formulas[f];
                var rate = rates.hits[f] / (rates.trials[f] + PriorTrials);
                scores[fragment] = scores.GetValueOrDefault(fragment) + rate[0] + rate[1] + rate[2];
            }
        }

        return scores.Count > 0 ? scores.MaxBy(score => score.Value).Key : default;
    }

    /// <summary>Adds the rate of each of an ion's sub-formulas at its fragment's mass, in one column for each band.</summary>
    /// <param name="own">The ion's own entry in the library, to be left out.</param>
    public void AddTo(float[][] columns, Composition ion, double precursorMz, LibraryIon? own)
    {
        var ownPeaks = Arrays.Filled(own is null ? 0 : own.NominalPrecursor + 1, default((Composition Formula, int Bands)));
        foreach (var (formula, peak) in own is null ? [] : Shown(own, ion))
            ownPeaks[peak.Mass] = (formula, peak.PresentBands);
        var addedTrials = PriorTrials - ByBand(own?.MeasuredBands ?? 0);
        for (int f = 0, end = masses.LowerBound(precursorMz); f < end; f++)
        {
            if (!ion.Contains(formulas[f]))
                continue;
            var mass = Protocol.Nominal(Kind == ProductKind.Fragment ? masses[f] : precursorMz - masses[f]);
            var ownHits = own is not null && ownPeaks[mass].Formula == formulas[f] ? ownPeaks[mass].Bands : 0;
            if (ownHits != 0 && ions[f] == MinIons)
                continue;
            var rate = (ownHits == 0 ? hits[f] : hits[f] - ByBand(ownHits)) / (trials[f] + addedTrials);
            columns[0][mass] += rate[0];
            columns[1][mass] += rate[1];
            columns[2][mass] += rate[2];
        }
    }

    private static Vector128<float> ByBand(int bits) =>
        Vector128.ConvertToSingle(Vector128.Create(bits, bits >> 1, bits >> 2, 0) & Vector128<int>.One);

    private IEnumerable<(Composition Formula, LibraryPeak Peak)> Shown(LibraryIon ion, Composition whole) =>
        ion
            .Peaks.Where(peak => peak.PresentBands != 0 && !peak.Formula.IsEmpty)
            .Select(peak => (Kind == ProductKind.Fragment ? peak.Formula : whole - peak.Formula, peak));
}
