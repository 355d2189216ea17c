using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Ions;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Cliques;

internal sealed class CliquesCommand : JobCommand
{
    private const string Summary = """
        Group features by peak shape, in one run or a cohort, and find their isotopes, adducts and neutral masses without a database.

        Example: ionweave cliques features.csv --raw run.mzML --polarity positive --out results
        Cohort:  ionweave cliques aligned.csv --raw runs/ --polarity positive --out results
        """;

    private static readonly CliqueSettings Defaults = new();

    private readonly Argument<string[]> features = new("FEATURES")
    {
        Description = "A peak picker's table of one run, or an aligned table; or each run's own, in a list, a folder or a sample sheet.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string[]> raw = new("--raw")
    {
        Description = "The run that the features were picked from, as mzML or mzXML; or a folder or sample sheet of runs. May be repeated.",
        HelpName = "FILE",
    };
    private readonly Option<string> edges = new("--edges")
    {
        Description = "In place of --raw: a table of id1, id2 and cosine.",
        HelpName = "FILE",
    };
    private readonly Option<Polarity> polarity = IonMode();
    private readonly Option<string> output = Out();
    private readonly Option<string> adducts = new("--adducts")
    {
        Description =
            "The ions to look for, one to a line, with or without frequencies. [default: common adducts, clusters and in-source losses]",
        HelpName = "FILE",
    };
    private readonly Option<double> ppm = Number<double>("--ppm", "The tolerance of one m/z.", 0.1, 200, Defaults.Ppm);
    private readonly Option<ScoreKind> score = Choice(
        "--score",
        "full weighs adduct frequency, mass error, intensity and peak shape; paper is CliqueMS's score. [default: full]",
        ("full", ScoreKind.Full),
        ("paper", ScoreKind.Paper)
    );
    private readonly Option<PeakBounds?> bounds = Choice<PeakBounds?>(
        "--bounds",
        "Take each peak's bounds from the table, or find them around its apex. [default: table, if it has them and only one sample]",
        ("table", PeakBounds.Table),
        ("apex", PeakBounds.Apex)
    );
    private readonly Option<int> searches = Number<int>(
        "--searches",
        "Independent searches for the best cliques, in each round.",
        1,
        1024,
        Defaults.Searches
    );
    private readonly Option<Switch?> correlation = OnOff(
        "--correlation",
        "In a cohort, part the features that elute alike but do not rise and fall together. [default: on]"
    );
    private readonly Option<long> seed = Seed(Defaults.Seed);
    private readonly Option<bool> saveEdges = new("--save-edges") { Description = "Also write the cosines of --raw to edges.tsv." };
    private readonly TableOptions table = new();
    private readonly Option<bool> overwrite = Overwrite();

    public CliquesCommand(Terminal terminal)
        : base("cliques", Summary, terminal)
    {
        Add(features);
        Offer([
            raw,
            edges,
            polarity,
            output,
            adducts,
            ppm,
            .. GroupedHelp.Under("Search and scoring", score, bounds, searches, correlation, seed, saveEdges),
            .. table.All,
            overwrite,
        ]);
    }

    protected override Task RunAsync(ParseResult parsed, JobFrame frame) => CliquesRun.RunAsync(Read(parsed), frame);

    private CliquesRequest Read(ParseResult parsed)
    {
        var request = new CliquesRequest(
            Paths(parsed, features),
            parsed.GetValue(raw) ?? [],
            parsed.GetValue(edges),
            parsed.GetValue(adducts),
            parsed.GetValue(polarity),
            parsed.GetValue(bounds),
            parsed.GetValue(saveEdges),
            table.Read(parsed, parsed.GetValue(polarity)),
            new CliqueSettings
            {
                Seed = parsed.GetValue(seed),
                Score = parsed.GetValue(score),
                Ppm = parsed.GetValue(ppm),
                Searches = parsed.GetValue(searches),
                UsesCorrelation = parsed.GetValue(correlation) != Switch.Off,
            },
            parsed.GetRequiredValue(output),
            parsed.GetValue(overwrite)
        );
        return request switch
        {
            { Features: [_, _, ..], Edges: not null } => throw new InputException("--edges belongs to one table. Name only that one."),
            { Raws: [_, ..], Edges: not null } => throw new InputException(
                "--raw and --edges are two sources of the same cosines. Give only one."
            ),
            { Edges: not null } when request.Bounds is not null || request.SaveEdges => throw new InputException(
                $"{(request.SaveEdges ? "--save-edges" : "--bounds")} applies only to --raw. Leave it out."
            ),
            _ => request,
        };
    }
}
