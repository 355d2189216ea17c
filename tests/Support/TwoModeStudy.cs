using Ionweave.Chemistry;

namespace Ionweave.Tests.Support;

/// <summary>
/// Tables of one study in both modes, whose ids coincide. Of every five compounds, one shows in the positive mode only, and one in the
/// negative. Every third is too weak for an isotopologue.
/// </summary>
internal sealed class TwoModeStudy
{
    public const double OffsetSeconds = 7;

    private const int SampleCount = 10;

    private readonly List<Row> rows = [];

    public TwoModeStudy(bool hasTwoColumns = false, bool hasSameSamples = true)
    {
        var random = new Random(5);
        foreach (var (index, formula) in Formulas.Index())
        {
            var seconds = 60 + (random.NextDouble() * 840);
            var profile = Profile();
            var height = index % 3 == 0 ? 4e3 : 1e6 * Math.Exp(2 * random.NextDouble());
            if (index % 5 != 3)
                AddIon(Polarity.Positive, formula, seconds, profile, height);
            seconds = hasTwoColumns ? 60 + (random.NextDouble() * 840) : seconds + OffsetSeconds + random.NextDouble() - 0.5;
            if (index % 5 != 4)
                AddIon(Polarity.Negative, formula, seconds, hasSameSamples ? profile : Profile(), height / 2);
        }

        for (var i = 0; i < 1600; i++)
        {
            var mz = 100 + (random.Next(130) * 1.0005) + (0.06 * random.NextDouble());
            Add(
                i % 2 == 0 ? Polarity.Positive : Polarity.Negative,
                mz,
                30 + (random.NextDouble() * 900),
                Profile(),
                2e3 * Math.Exp(2 * random.NextDouble())
            );
        }

        double[] Profile() => [.. Enumerable.Range(0, SampleCount).Select(_ => Math.Exp(2 * random.NextDouble()))];

        void AddIon(Polarity polarity, Formula formula, double seconds, double[] profile, double height)
        {
            var mz = Adduct.Parse(polarity == Polarity.Positive ? "[M+H]+" : "[M-H]-").ToMz(formula.MonoisotopicMass);
            Add(polarity, mz, seconds, profile, height);
            if (height > 1e5)
                Add(polarity, mz + 1.003355, seconds, profile, height * 0.0108 * formula.Count("C"));
        }

        void Add(Polarity polarity, double mz, double seconds, double[] profile, double height) =>
            rows.Add(
                new Row(
                    polarity,
                    mz * (1 + (1.5e-6 * (random.NextDouble() - 0.5))),
                    seconds + (0.4 * random.NextDouble()),
                    Array.ConvertAll(profile, level => Math.Round(height * level * (1 + (0.05 * random.NextDouble()))))
                )
            );
    }

    public static Formula[] Formulas { get; } =
    [
        .. CommonMetabolites
            .Formulas.Distinct()
            .Where(formula => formula.MonoisotopicMass is > 100 and < 350 && $"{formula}"[0] == 'C')
            .Take(60),
    ];

    public static IEnumerable<string> InBoth => Formulas.Where((_, index) => index % 5 < 3).Select(formula => $"{formula}");

    /// <summary>The compounds among many absent formulas.</summary>
    public static string Database =>
        "formula\n"
        + string.Join('\n', Formulas.Select(formula => $"{formula}"))
        + string.Concat(from c in Enumerable.Range(20, 40) from o in Enumerable.Range(1, 25) select $"\nC{c}H{2 * c}O{o}");

    public string Table(Polarity polarity, string sampleName = "S{0}") =>
        $"id,mz,rt_seconds,{Names(sampleName)}\n" + string.Concat(Lines(polarity, ""));

    public string Mixed() =>
        $"polarity,id,mz,rt_seconds,{Names("S{0}")}\n"
        + string.Concat(Lines(Polarity.Positive, "pos,").Concat(Lines(Polarity.Negative, "neg,")));

    private static string Names(string pattern) =>
        string.Join(',', Enumerable.Range(1, SampleCount).Select(n => pattern.Replace("{0}", $"{n}")));

    private IEnumerable<string> Lines(Polarity polarity, string start) =>
        rows.Where(row => row.Polarity == polarity)
            .Select((row, i) => $"{start}f{i + 1},{row.Mz:F6},{row.Seconds:F2},{string.Join(',', row.Intensities)}\n");

    private sealed record Row(Polarity Polarity, double Mz, double Seconds, double[] Intensities);
}
