using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Benchmarks;

/// <summary>What is known of a sample.</summary>
/// <param name="FormulasOfRow">The right formulas of the features that have one; null if only the compounds are known.</param>
internal sealed record KnownTruth(IReadOnlySet<Formula> Present, IReadOnlyDictionary<int, Formula[]>? FormulasOfRow);

/// <param name="Formula">As <see cref="Lottery.NameOf"/> gives it, which is all that resampling needs.</param>
internal readonly record struct CompoundVerdict(long Formula, bool IsPresent, double Probability, double QValue);

/// <param name="Formula">The one that most of the support is for. Features are resampled by it.</param>
/// <param name="IsDerived">Whether nothing but a model's claim of a fragment or a duplicate ties the feature to the formula.</param>
internal readonly record struct FeatureVerdict(int Row, long Formula, double Support, bool IsDerived = false);

/// <summary>One annotation, judged against the truth.</summary>
/// <param name="Compounds">Every present formula, and every decoy with any support; likeliest first.</param>
/// <param name="Right">One for each feature that should be found, with 0 support if it was not.</param>
/// <param name="Wrong">Support that went to a decoy, or to another formula than the truth's.</param>
internal sealed record Verdicts(CompoundVerdict[] Compounds, int Decoys, FeatureVerdict[] Right, FeatureVerdict[] Wrong, bool IsConverged)
{
    public static Verdicts Of(Study study, int[] rowOfPeak, Annotation annotation, KnownTruth truth, bool isConverged)
    {
        var present = truth.Present.Select(Lottery.NameOf).ToHashSet();
        var compounds = Array.ConvertAll(annotation.Compounds, compound =>
        {
            var formula = Lottery.NameOf(study.Formulas[compound.Formula]);
            return new CompoundVerdict(formula, present.Contains(formula), AsWritten(compound.Probability), AsWritten(compound.QValue));
        });
        var missed = present
            .Except(compounds.Where(compound => compound.IsPresent).Select(compound => compound.Formula))
            .Select(formula => new CompoundVerdict(formula, IsPresent: true, Probability: 0, QValue: 1));
        FeatureVerdict[] supports =
        [
            .. annotation.Peaks.SelectMany(
                (peak, p) =>
                    peak
                        .Calls.GroupBy(call => call.Formula)
                        .Select(calls => new FeatureVerdict(
                            rowOfPeak[p],
                            Lottery.NameOf(study.Formulas[calls.Key]),
                            calls.Sum(call => AsWritten(call.Probability)),
                            truth.FormulasOfRow is null && calls.All(call => call.Derivation is not null)
                        ))
            ),
        ];
        var (right, wrong) = truth.FormulasOfRow is { } formulas
            ? ByFeature(
                supports,
                present,
                formulas.ToDictionary(known => known.Key, known => Array.ConvertAll(known.Value, Lottery.NameOf))
            )
            : ByCompound(supports, present);
        return new Verdicts([.. compounds, .. missed], study.Candidates.Count - truth.Present.Count, right, wrong, isConverged);
    }

    /// <summary>
    /// Without labelled features, the MetAssign paper asks each model for every feature that any of the compared models
    /// gives to a present compound (Daly et al. 2014, section 3.1.2). That a feature could be some fragment of one does not
    /// make it asked for: nothing checks the claim, and the other models cannot make it.
    /// </summary>
    public Verdicts AskedFor(IEnumerable<Verdicts> compared)
    {
        var asked = Right.Concat(compared.SelectMany(other => other.Right)).Where(feature => !feature.IsDerived).ToArray();
        var rows = asked.Select(feature => feature.Row).ToHashSet();
        var own = Right.Where(feature => rows.Contains(feature.Row));
        return this with
        {
            Right = [.. own.Concat(asked.Select(missed => missed with { Support = 0 })).DistinctBy(feature => feature.Row)],
        };
    }

    /// <summary>Ties decide a true-positive rate, and must be the ties that the result tables would show.</summary>
    private static double AsWritten(double probability) => Math.Round(probability, 6);

    private static (FeatureVerdict[], FeatureVerdict[]) ByFeature(
        FeatureVerdict[] supports,
        HashSet<long> present,
        Dictionary<int, long[]> formulasOfRow
    )
    {
        var byRow = supports.ToLookup(support => support.Row);
        return (
            [
                .. formulasOfRow.Select(known =>
                    byRow[known.Key]
                        .Where(support => known.Value.Contains(support.Formula))
                        .Append(new(known.Key, known.Value[0], 0))
                        .MaxBy(support => support.Support)
                ),
            ],
            Array.FindAll(supports, support =>
                !present.Contains(support.Formula) || formulasOfRow.GetValueOrDefault(support.Row)?.Contains(support.Formula) == false
            )
        );
    }

    private static (FeatureVerdict[], FeatureVerdict[]) ByCompound(FeatureVerdict[] supports, HashSet<long> present)
    {
        return (Summed(isPresent: true), Summed(isPresent: false));

        FeatureVerdict[] Summed(bool isPresent) =>
            [
                .. supports
                    .Where(support => present.Contains(support.Formula) == isPresent)
                    .GroupBy(support => support.Row)
                    .Select(row =>
                        row.MaxBy(support => support.Support) with
                        {
                            Support = row.Sum(support => support.Support),
                            IsDerived = row.All(support => support.IsDerived),
                        }
                    ),
            ];
    }
}
