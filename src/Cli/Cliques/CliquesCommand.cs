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
        Group the features of one run by peak shape, and find their isotopes, adducts and neutral masses without a database.

        Example: ionweave cliques features.csv --raw run.mzML --polarity positive --out results
        """;

    private static readonly CliqueSettings Defaults = new();

    private readonly Argument<string> features = new("FEATURES")
    {
        Description = "A table of m/z, retention time and intensity, as a peak picker exports it.",
    };
    private readonly Option<string> raw = new("--raw")
    {
        Description = "The run that the features were picked from, as mzML or mzXML.",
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
            .. GroupedHelp.Under("Search and scoring", score, bounds, searches, seed, saveEdges),
            .. table.All,
            overwrite,
        ]);
    }

    protected override Task RunAsync(ParseResult parsed, JobFrame frame) => CliquesRun.RunAsync(Read(parsed), frame);

    private CliquesRequest Read(ParseResult parsed)
    {
        var request = new CliquesRequest(
            parsed.GetRequiredValue(features),
            parsed.GetValue(raw),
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
            },
            parsed.GetRequiredValue(output),
            parsed.GetValue(overwrite)
        );
        return request switch
        {
            { Raw: null, Edges: null } => throw new InputException(
                "cliques needs peak shapes. Name the run with --raw, or a table of cosines with --edges."
            ),
            { Raw: not null, Edges: not null } => throw new InputException(
                "--raw and --edges are two sources of the same cosines. Give only one."
            ),
            { Raw: null } when request.Bounds is not null || request.SaveEdges => throw new InputException(
                $"{(request.SaveEdges ? "--save-edges" : "--bounds")} applies only to --raw. Leave it out."
            ),
            _ => request,
        };
    }
}
