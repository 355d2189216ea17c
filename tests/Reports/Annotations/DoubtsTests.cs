using Ionweave.Inference.Data;
using Ionweave.Reports.Annotations;

namespace Ionweave.Tests.Reports.Annotations;

public class DoubtsTests
{
    [Fact]
    public void TheCost_CountsTheSureCallsThatCouldChange()
    {
        CompoundResult[] compounds =
        [
            Of(1, 0, true),
            Of(0.99, 0.01, false),
            Of(0.93, 0.04, false),
            Of(0.8, 0.1, false),
            Of(0.1, 0.03, false),
        ];
        PeakResult[] peaks = [new([], false, 1, null, IsConverged: true)];

        Assert.Null(ReportDoubts.Cost(new Annotation(peaks, [], compounds[..1])));
        Assert.Equal(
            "4 of 5 formulas did not converge. Their probabilities may be off by 0.08 at the median, and 0.20 at worst. "
                + "Of the 3 with a probability of 0.9 or more, 2 did not converge, and 1 of those could fall below it; "
                + "1 more could reach it. Every feature converged.",
            ReportDoubts.Cost(new Annotation(peaks, [], compounds))
        );
    }

    private static CompoundResult Of(double probability, double mcse, bool isConverged) =>
        new(0, probability, 0, 0, 1, new Precision(1.1, 50, mcse, isConverged));
}
