using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Diagnostics;

public class DiagnosticsTests
{
    [DataFact]
    public void EveryDiagnostic_MatchesThePosteriorPackage()
    {
        var chains = SharedData.Rows(SharedData.At("oracles/draws.tsv")).GroupBy(row => row["chain"]).ToList();
        var oracle = SharedData.Rows(SharedData.At("oracles/diagnostics.tsv"));
        Assert.Equal(11, oracle.Count);
        foreach (var expected in oracle)
        {
            double[][] series = [.. chains.Select(chain => chain.Select(row => row.Number(expected["series"])).ToArray())];
            var draws = new RealDraws(series);
            Same("r_hat", draws.RHat());
            Same("r_hat_basic", draws.BasicRHat());
            Same("ess_bulk", draws.BulkEss());
            Same("ess_tail", draws.TailEss());
            Same("ess_mean", draws.MeanEss());
            Same("mcse_mean", draws.MeanMcse());
            if (!expected["series"].EndsWith("binary", StringComparison.Ordinal))
                continue;
            var bits = AsBits(series);
            Same("r_hat", bits.RHat);
            Same("ess_bulk", bits.Ess);
            Same("mcse_mean", bits.Mcse);

            void Same(string column, double actual) =>
                Assert.True(
                    double.IsNaN(actual) ? double.IsNaN(expected.Number(column)) : Math.Abs((actual / expected.Number(column)) - 1) < 1e-7,
                    $"{expected["series"]} {column}: {actual}"
                );
        }
    }

    [Theory]
    [InlineData(16, 0.5)]
    [InlineData(130, 0.2)]
    [InlineData(512, 0.01)]
    public void Bits_GiveWhatRealDrawsGive(int length, double flipRate)
    {
        var random = new Random(length);
        var value = 0.0;
        double[][] series =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Enumerable.Range(0, length).Select(_ => value = random.NextDouble() < flipRate ? 1 - value : value).ToArray()),
        ];
        var bits = AsBits(series);
        var real = new RealDraws(series);
        Assert.Equal(real.BasicRHat(), bits.RHat, 1e-9);
        Assert.Equal(real.BulkEss(), bits.Ess, 1e-6);
        Assert.Equal(real.MeanMcse(), bits.Mcse, 1e-9);
    }

    [Fact]
    public void ChainsOnOneConstant_AgreeAndHaveNoRHat()
    {
        var precision = AsBits([Constant(1), Constant(1)]);
        Assert.True(precision.IsConverged && double.IsNaN(precision.RHat) && precision.Mcse == 0);
    }

    [Fact]
    public void ChainsOnDifferentConstants_HaveFailed()
    {
        Assert.False(AsBits([Constant(1), Constant(1), Constant(1), Constant(0)]).IsConverged);
        Assert.Equal(double.PositiveInfinity, new RealDraws([Constant(0.1), Constant(0.7)]).RHat());
    }

    private static double[] Constant(double value) => [.. Enumerable.Repeat(value, 256)];

    private static Precision AsBits(double[][] series)
    {
        var length = series[0].Length;
        var draws = new IndicatorDraws(series.Length, length);
        foreach (var (chain, values) in series.Index())
        {
            var words = new ulong[IndicatorDraws.WordsPerChain(length)];
            foreach (
                var (word, mask) in Enumerable
                    .Range(0, length)
                    .Where(draw => values[draw] == 1)
                    .Select(draw => IndicatorDraws.Place(draw, length))
            )
            {
                words[word] |= mask;
            }

            draws.SetChain(chain, words);
        }

        return draws.Diagnose(Precision.MaxCompoundMcse);
    }
}
