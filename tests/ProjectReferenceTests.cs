using System.Reflection;
using System.Xml.Linq;
using Ionweave.Tests.Support;

namespace Ionweave.Tests;

/// <summary>The layers of docs/architecture.md.</summary>
public class ProjectReferenceTests
{
    [Theory]
    [InlineData("Chemistry", "")]
    [InlineData("Inference", "Chemistry")]
    [InlineData("Formats", "Chemistry Inference")]
    [InlineData("Reports", "Chemistry Formats Inference")]
    [InlineData("Messages", "Chemistry Formats Inference")]
    [InlineData("SamplerNode", "Messages")]
    [InlineData("Coordinator", "Messages")]
    [InlineData("Cli", "Coordinator Formats Reports SamplerNode")]
    public void Project_ReferencesOnlyTheLayersBelowIt(string project, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                XDocument
                    .Load(Path.Combine(SharedData.Repository, "src", project, $"{project}.csproj"))
                    .Descendants("ProjectReference")
                    .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")))
                    .Order(StringComparer.Ordinal)
            )
        );

    [Theory]
    [InlineData("Chemistry")]
    [InlineData("Inference")]
    [InlineData("Formats")]
    [InlineData("Reports")]
    public void ScienceAndFormats_KnowNoActors(string project) =>
        Assert.DoesNotContain(Assembly.Load($"Ionweave.{project}").GetReferencedAssemblies(), other =>
            other.Name.StartsWith("Akka", StringComparison.Ordinal) || other.Name.StartsWith("MessagePack", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("Chemistry")]
    [InlineData("Inference")]
    public void Science_OpensNoFiles(string project) =>
        Assert.All(
            Directory.EnumerateFiles(Path.Combine(SharedData.Repository, "src", project), "*.cs", SearchOption.AllDirectories),
            path => Assert.DoesNotMatch(@"\b(File|Directory|Console)\.[A-Z]|\bFileStream\b", File.ReadAllText(path))
        );
}
