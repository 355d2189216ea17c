using Ionweave.Formats.Output;

namespace Ionweave.Tests.Formats.Output;

public class JobDescriptionTests
{
    [Theory]
    [InlineData("0.3.0", "--ppm: 10", "--ppm:  (default)", "")]
    [InlineData("0.3.0", "--ppm: 10", "--ppm: 10", "")]
    [InlineData("0.3.0", "--ppm: 10", "--ppm: 5", "--ppm")]
    [InlineData("0.3.0", "--ppm: 5", "--ppm:  (default)", "--ppm")]
    [InlineData("0.3.0", "", "--new: 1 (default)", "")]
    [InlineData("0.3.0", "", "--new: 1", "--new")]
    [InlineData("0.3.0", "the database file: own", "the built-in database: new (default)", "the database file")]
    [InlineData("0.3.0", "command: converge|--chains: 4", "command: converge|--chains: 16 (default)", "--chains")]
    [InlineData("0.3.0", "--model: \"joint\"|--flat-prior: true|--neighbours: \"on\"", "--flat-prior: true", "--neighbours")]
    [InlineData("0.4.0", "--ppm: 7 (default)", "--ppm: 8 (default)", "")]
    [InlineData("0.4.0", "--ppm: 10", "--ppm: 8 (default)", "--ppm")]
    [InlineData("0.10.0", "--ppm: 7 (default)", "--ppm: 8 (default)", "--ppm")]
    [InlineData("0.10.0", "--ppm: 7 (default)", "--ppm: 7", "")]
    public void StoredJob_DiffersFromOneOfRelease0_10_OnlyInWhatWasChosen(string release, string stored, string today, string expected) =>
        Assert.Equal(expected, string.Join(',', Job("0.10.0", today).Differences(Job(release, stored))));

    private static JobDescription Job(string release, string lines) =>
        new([$"{JobDescription.VersionKey}: {release}", .. lines.Split('|')]);
}
