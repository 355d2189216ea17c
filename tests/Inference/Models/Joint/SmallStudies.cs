using Ionweave.Chemistry;
using Ionweave.Inference.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Sharding;

namespace Ionweave.Tests.Inference.Models.Joint;

/// <summary>Studies of a few peaks in positive mode, solved in this process.</summary>
internal static class SmallStudies
{
    /// <summary>Peaks that match nothing, so that a table has a range of m/z, time and intensity.</summary>
    public static readonly (double Mz, double Seconds, double Intensity)[] Noise =
    [
        .. Enumerable.Range(0, 40).Select(i => (70.5 + (11 * i), 30 + (i * 37 % 41 * 20.0), 2000.0 * (1 + i))),
    ];

    public static Study Of((double Mz, double Seconds, double Intensity)[] features, params string[] formulas)
    {
        var table = new FeatureTable(
            [.. features.Select((_, row) => $"{row}")],
            [.. features.Select(one => one.Mz)],
            [.. features.Select(one => one.Seconds)],
            ["sample"],
            [.. features.Select(one => (float)one.Intensity)]
        );
        var candidates = CandidateTable.Of(formulas.Select(formula => new Compound(formula, formula, Formula.Parse(formula))));
        return Study.Of(Peaks.From(table, out _), candidates, IonList.Default(Polarity.Positive), 10, 100_000, flatPrior: true);
    }

    public static double Mz(string formula, string ion = "[M+H]+") => Adduct.Parse(ion).ToMz(Formula.Parse(formula).MonoisotopicMass);

    public static async Task<Annotation> SolveAsync(Study study) =>
        (
            await new JointPipeline(study, ShardLimits.Default, new ChainBudget(1, 4, 256, 0), new ThreadPoolRunner(default)).RunAsync()
        ).Annotation;
}
