using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Decoys;

internal enum DecoyKind
{
    /// <summary>A plausible formula within 10 ppm of a listed one.</summary>
    Formulas,

    /// <summary>A listed formula in which an element that forms no adducts has taken the place of a hydrogen.</summary>
    Adducts,
}

/// <summary>The calls at or below one q-value.</summary>
/// <param name="Claimed">The largest q-value among them.</param>
/// <param name="Estimated">
/// The false share that the decoys point to: their own, and as many false listed formulas as they stand for.
/// </param>
internal readonly record struct FdrPoint(double QValue, int Listed, int Decoys, double Claimed, Estimate Estimated);

/// <summary>
/// A study whose database has been given a decoy twin for each formula, to check q-values where no truth is known.
/// A twin has its formula's prior, neighbours, times and leading ions, so that an absent formula and a decoy are called equally often.
/// </summary>
internal sealed record Entrapment(Study Study, bool[] IsDecoy)
{
    private const int MaxTwins = 50_000;
    private const double MaxTwinPpm = 10;

    private static readonly double[] Thresholds = [0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3];

    // Light, and with one isotope, so that a twin keeps the mass defect and the isotope pattern of an organic ion.
    private static readonly Formula[] Impossible = [Formula.Parse("He"), Formula.Parse("Be")];

    public int DecoyCount => IsDecoy.AsSpan().Count(true);

    /// <param name="mayBePresent">Formulas beyond the database that are no decoys.</param>
    public static Entrapment Of(Study study, DecoyKind kind, IEnumerable<Formula> mayBePresent, long seed)
    {
        var taken = study.Formulas.Concat(mayBePresent).ToHashSet();
        var twins = Enumerable
            .Range(0, study.Candidates.Count)
            .OrderBy(listed => Lottery.Wait(study.Formulas[listed], seed, 1))
            .Take(MaxTwins)
            .AsParallel()
            .AsOrdered()
            .Select(listed => (Listed: listed, Choices: Choices(study.Formulas[listed])))
            .ToArray();

        var sources = study.Formulas.Index().ToDictionary(listed => listed.Item, listed => listed.Index);
        var compounds = study.Candidates.SelectMany(candidate => candidate.Compounds).ToList();
        foreach (var (listed, choices) in twins)
        {
            if (choices.FirstOrDefault(choice => sources.TryAdd(choice, listed)) is { } twin)
                compounds.AddRange(study.Candidates[listed].Compounds.Select(compound => compound with { Formula = twin }));
        }

        var candidates = CandidateTable.Of(compounds);
        var originals = candidates.Formulas.Select(formula => sources[formula]).ToArray();
        var twinned = new Study(study.Peaks, candidates, study.FormulaClasses.At(originals), study.Ions, study.Instrument)
        {
            PeakShapes = study.PeakShapes,
            Spectra = study.Spectra,
            PriorOdds = study.PriorOdds.Length > 0 ? study.PriorOdds.At(originals) : [],

            HasFlatPrior = study.HasFlatPrior,
            Without = study.Without,
            Calibration = study.Calibration,
            Originals = study.Formulas.At(originals),
            ExpectedTimes = study.ExpectedTimes is { } times ? times with { OfCandidate = times.OfCandidate.At(originals) } : null,
            Connections = study.Connections is { } connections ? Share(connections, originals) : null,
        };
        return new Entrapment(twinned, [.. candidates.Formulas.Select(formula => !taken.Contains(formula))]);

        Formula[] Choices(Formula listed) =>
            kind == DecoyKind.Formulas
                ? NearDecoys.Rivals(listed.MonoisotopicMass, 4, Math.Min(MaxTwinPpm, study.Instrument.WindowPpm), taken, seed)
                :
                [
                    .. Impossible
                        .Select(element => listed + element - Formula.Hydrogen)
                        .Where(twin => !twin.HasNegativeCount && !taken.Contains(twin))
                        .OrderBy(twin => Lottery.Wait(twin, seed, 1)),
                ];
    }

    /// <summary>A twin's own formula has few neighbours, which would make it look rarer than false formulas are.</summary>
    private static Connections Share(INeighbours connections, int[] originals)
    {
        var copies = new Buckets(originals, connections.FormulaCount);
        var pairs = new List<(int, int)>();
        for (var formula = 0; formula < originals.Length; formula++)
        {
            foreach (var neighbour in connections[originals[formula]])
            {
                foreach (var copy in copies[neighbour])
                {
                    if (copy < formula)
                        pairs.Add((copy, formula));
                }
            }
        }

        return Connections.Of(originals.Length, [.. pairs]);
    }

    /// <param name="outcome">Among the decoys.</param>
    /// <param name="own">The annotation of <paramref name="original"/>, which has none.</param>
    public FdrCheck Check(AnnotationOutcome outcome, Study original, Annotation own)
    {
        Formula[] calls =
        [
            .. own.Compounds.Where(compound => compound.QValue <= 0.05).Select(compound => original.Formulas[compound.Formula]),
        ];
        return new FdrCheck(Check(outcome.Annotation), DecoyCount, outcome.IsConverged, calls.Length, Covered(calls, outcome.Annotation));
    }

    /// <summary>How many of these calls are still made at q up to 0.05 among the decoys. The check speaks of those alone.</summary>
    public int Covered(Formula[] calls, Annotation annotation) =>
        annotation
            .Compounds.Where(compound => compound.QValue <= 0.05)
            .Select(compound => Study.Formulas[compound.Formula])
            .Intersect(calls)
            .Count();

    public FdrPoint[] Check(Annotation annotation)
    {
        var falsePerDecoy = (double)IsDecoy.Length / DecoyCount;
        return Array.ConvertAll(Thresholds, threshold =>
        {
            var called = Array.FindAll(annotation.Compounds, compound => compound.QValue <= threshold);
            var decoys = called.Count(compound => IsDecoy[compound.Formula]);
            var (share, low, high) = Estimate.OfShare(decoys, called.Length);
            return new FdrPoint(
                threshold,
                called.Length - decoys,
                decoys,
                called.Length > 0 ? called.Max(compound => compound.QValue) : double.NaN,
                new Estimate(Math.Min(1, share * falsePerDecoy), Math.Min(1, low * falsePerDecoy), Math.Min(1, high * falsePerDecoy))
            );
        });
    }
}

/// <summary>What a second annotation, with this many decoys in the database, says of the q-values.</summary>
/// <param name="Calls">Of the first annotation, at q up to 0.05.</param>
/// <param name="Covered">See <see cref="Entrapment.Covered"/>.</param>
internal sealed record FdrCheck(FdrPoint[] Points, int Decoys, bool IsConverged, int Calls, int Covered);
