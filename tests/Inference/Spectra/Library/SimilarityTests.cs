using CsCheck;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Spectra.Library;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Spectra.Library;

public class SimilarityTests
{
    private static readonly Gen<FragmentSpectrum> Spectra = Gen.Select(Gen.Int[50, 90], Gen.Double[1, 1000])
        .Array[1, 40]
        .Select(peaks => Clean([.. peaks.Select(peak => ((double)peak.Item1, peak.Item2))]));

    [Fact]
    public void Score_IsThePapersDifferenceOfEntropies() =>
        Gen.Select(Spectra, Spectra)
            .ForAll(200, pair =>
            {
                var (a, b) = pair;
                var mixed = a
                    .Mz.Zip(EntropySimilarity.Weights(a))
                    .Concat(b.Mz.Zip(EntropySimilarity.Weights(b)))
                    .GroupBy(peak => peak.First);
                var both = Entropy(mixed.Select(peak => peak.Sum(part => part.Second) / 2));
                var expected =
                    1 - (((2 * both) - Entropy(EntropySimilarity.Weights(a)) - Entropy(EntropySimilarity.Weights(b))) / Math.Log(4));
                Assert.Equal(expected, Compare(a, b).Score, 1e-9);
                Assert.Equal(a.Mz.Intersect(b.Mz).Count(), Compare(a, b).Fragments);
            });

    [Fact]
    public void SpectrumOfLowEntropy_IsFlattened()
    {
        var power = 0.25 + (0.25 * Entropy([0.8, 0.2]));
        var weights = EntropySimilarity.Weights(Clean([(60, 80), (70, 20)]));
        Assert.Equal(Math.Pow(4, power), weights[0] / weights[1], 1e-6);
    }

    [Fact]
    public void Cleaning_DropsThePrecursorAndNoise_AndMergesASplitPeak()
    {
        var cleaned = Clean([(200, 1e6), (199, 1e5), (250, 1e5), (120.03, 20), (120, 80), (90, 0.5), (60, 2), (70, 0)]);
        Assert.Equal([60.0, 120.0], cleaned.Mz);
        Assert.Equal([0.02f, 1f], cleaned.Intensity);
    }

    [Fact]
    public void Task_ComparesOnlyItsPrecursor_AtTheReferencesResolution_AndCrossesTheWire()
    {
        var own = Clean([(60.04, 50), (91.05, 100)]);
        var nominal = Clean([(60.2, 50), (91.2, 100)]);
        var input = new InputSet([
            new LibraryQueries([7], [200], [own], 10),
            new ReferenceBatch([own, own with { PrecursorMz = 200.01 }, nominal, nominal], [false, false, false, true]),
        ]);
        Assert.Equal([(0, 1f), (2, 0f), (3, 1f)], new CompareSpectra().Run(input, default).Select(one => (one.Reference, one.Score)));
        PayloadCheck.RoundTrips(LibraryTasks.Types, (new CompareSpectra(), input));
    }

    private static FragmentSpectrum Clean((double, double)[] peaks) => EntropySimilarity.Clean(200, peaks, EntropySimilarity.ToleranceMz);

    private static double Entropy(IEnumerable<double> shares) => -shares.Sum(share => share * Math.Log(share));

    private static (double Score, int Fragments) Compare(FragmentSpectrum a, FragmentSpectrum b) =>
        EntropySimilarity.Of(a.Mz, EntropySimilarity.Weights(a), b.Mz, EntropySimilarity.Weights(b), EntropySimilarity.ToleranceMz);
}
