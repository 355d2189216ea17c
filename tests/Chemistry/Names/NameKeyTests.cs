using Ionweave.Chemistry.Names;

namespace Ionweave.Tests.Chemistry.Names;

public sealed class NameKeyTests
{
    [Theory]
    [InlineData("15S-HETE", "15(S)-HETE", true)]
    [InlineData("15S-HETE", "15-HETE", true)]
    [InlineData("15S-HETE", "5S-HETE", false)]
    [InlineData("(2S,3R)-2-amino-3-hydroxybutanoic acid", "2-Amino-3-hydroxybutyrate", true)]
    [InlineData("(9Z,12R)-12-hydroxyoctadecenoate", "9Z-12-hydroxyoctadecenoic acid", true)]
    public void Handedness_IsDropped_ButNotThePlaceOfAGroup(string name, string other, bool areAlike) =>
        Assert.Equal(areAlike, NameKey.Of(name).Text == NameKey.Of(other).Text);
}
