using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Modes;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Tests.Formats.Modes;

public sealed class SampleMatchTests
{
    [Theory]
    [InlineData("a b c", "c a b", "a b c", "1 2 0")]
    [InlineData("QC1_POS.mzML s2_pos", "s2_neg qc1_NEG.mzML", "QC1 s2", "1 0")]
    [InlineData("Pos-A1 liverPos2", "Neg-A1 liverNeg2", "A1 liver2", "0 1")]
    [InlineData("into", "intensity", "into", "0")]
    [InlineData("posterior a", "negterior a", "posterior a negterior", "1")]
    [InlineData("a_pos a_neg", "a_neg b", "a_pos a_neg b", "0")]
    [InlineData("a b", "c d", "a b c d", "")]
    public void Samples_MatchByNameApartFromTheirMode(string positive, string negative, string names, string sharedNegatives)
    {
        var match = SampleMatch.Of(Samples(positive), Samples(negative));
        Assert.Equal(names, string.Join(' ', match.Samples.Select(sample => sample.Name)));
        Assert.Equal(sharedNegatives, string.Join(' ', match.Shared.Select(shared => shared.Negative)));
        Assert.Equal(match.Shared.Length == match.Samples.Length, match.Difference() is null);
    }

    private static Sample[] Samples(string names) => [.. names.Split(' ').Select(name => new Sample(name, "", SampleRole.Plain))];
}
