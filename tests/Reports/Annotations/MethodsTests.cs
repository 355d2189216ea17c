using System.Net;
using System.Text.RegularExpressions;
using Ionweave.Reports.Toolkit;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Reports.Annotations;

public sealed class MethodsTests : IDisposable
{
    private const string Glucose = "mz,rt_seconds,a\n181.07066,100,1e6\n182.07402,100,7e4\n203.05261,100,4e5\n";

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData("--ppm 4", "built-in library|within 4 ppm|co-elution|neighbours|probability of absence", "score|across samples|enumerated")]
    [InlineData("--without salts --without dimers", "explained as in-source fragments, side peaks and peaks", "clusters|dimers|offset")]
    [InlineData("--flat-prior --adducts ions.txt", "1 ion type |the same prior", "neighbours|compound's ions|losses")]
    [InlineData("--model mass", "mass error alone|not a calibrated probability", "Monte Carlo|probability of absence")]
    [InlineData(
        "--model metassign --rt-sd 3",
        "3 s for times|100,000 for intensities (the paper has 10,000)|score",
        "probability of absence"
    )]
    [InlineData("--model metassign --intensity-sd 10000", "10,000 for intensities.", "the paper has")]
    [InlineData(
        "--model network --enumerate default",
        "fit a feature as [M+H]+, enumerated|carbon counts|within 10% of",
        "built-in library"
    )]
    [InlineData("--model mass --enumerate default --db db.csv", "against db.csv and the formulas within", "built-in library")]
    [InlineData(
        "--model network --mass-error erfc --carbon-count off --isotope-tolerance 0 --db db.csv --reactions pairs.csv",
        "erfc|the reactions of pairs.csv|retention times of the database|prior weights",
        "Gaussian|carbon counts|isotope ratios|transformations"
    )]
    public async Task Paragraph_SaysWhatTheRunDid_AndListsTheWorksThatItNames(string options, string said, string unsaid)
    {
        space.Write("ions.txt", "[M+H]+\n");
        space.Write("db.csv", "id,formula,rt_seconds,prior\ng,C6H12O6,100,5\np,C6H13O9P,300,1\n");
        space.Write("pairs.csv", "g,p\n");
        var words = options.Split(' ').Select(word => word.Contains('.') ? space.At(word) : word);
        var outcome = await space.RunAsync(["annotate", space.Write("t.csv", Glucose), "--polarity", "positive", .. words]);

        var card = Regex.Match(File.ReadAllText($"{outcome.Folder}/report.html"), "data-widget=\"methods\"><p>(.*?)</p><ul>(.*?)</ul>");
        var text = WebUtility.HtmlDecode(card.Groups[1].Value);
        Assert.All(said.Split('|'), phrase => Assert.Contains(phrase, text));
        Assert.All(unsaid.Split('|'), phrase => Assert.DoesNotContain(phrase, text));
        var named = Regex.Matches(text, @"(\w+) (?:et al\.|and \w+) \(?\d{4}").Select(match => match.Groups[1].Value).Distinct();
        Assert.Equal(named.Order(), Regex.Matches(card.Groups[2].Value, @"<li>(\w+)").Select(match => match.Groups[1].Value));
    }

    [Fact]
    public void EveryCitation_IsListed_AndHasAuthorsYearTitleVolumePagesAndDoi()
    {
        Assert.Equal(typeof(Citation).GetFields().Length, Citation.All.Distinct().Count());
        foreach (var (inText, reference, doi) in Citation.All)
        {
            Assert.Matches($@"^{inText.Split(' ')[0]} [A-Z]+, .+ \({inText[^4..]}\)\. .+\. [A-Za-z ]+ \d+:\d+(-\d+)?\.$", reference);
            Assert.Matches(@"^10\.\d+/\S+$", doi);
        }
    }
}
