using System.CommandLine;
using Ionweave.Formats.Output;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Cli.Annotate.Flags;

/// <param name="MzTab">Null to decide by the table's size.</param>
internal sealed record OutputRequest(
    DecoyKind? CheckFdr,
    int GraphNodes,
    double MinCorrelation,
    int FollowUp,
    Switch? MzTab,
    string[] SpectralLibraries
)
{
    public IEnumerable<Setting> Settings()
    {
        if (CheckFdr is { } kind)
            yield return Setting.Of("check_fdr", kind);
        yield return new("graph_nodes", GraphNodes);
        yield return new("min_correlation", MinCorrelation);
        yield return new("follow_up", FollowUp);
        if (MzTab is { } chosen)
            yield return Setting.Of("mztab", chosen);
    }
}

/// <summary>The flags that only add to the results, and so have no place in a convergence study.</summary>
internal sealed class OutputFlags
{
    private readonly Option<string[]> libraries = new("--spectral-library")
    {
        Description =
            "Reference spectra as MSP, MGF or MassBank records, which tell isomers apart by the features' MS/MS. May be repeated.",
        HelpName = "FILE",
    };

    private readonly Option<DecoyKind?> check = Options.Choice<DecoyKind?>(
        "--check-fdr",
        "Check the q-values by a second annotation with decoys: entrapment formulas, or impossible adducts.",
        ("formulas|entrapment", DecoyKind.Formulas),
        ("adducts", DecoyKind.Adducts)
    );

    private readonly Option<int> graphNodes = Options.Number<int>(
        "--graph-nodes",
        "The most features in the Cytoscape network; 0 writes none.",
        0,
        5000,
        500
    );
    private readonly Option<double> minCorrelation = Options.Number<double>(
        "--min-correlation",
        "The weakest correlation across samples that is an edge of that network.",
        0,
        1,
        0.75
    );

    private readonly Option<int> followUp = Options.Number<int>(
        "--follow-up",
        "How many features to suggest for MS/MS by each criterion; 0 writes no list.",
        0,
        1_000_000,
        50
    );

    private readonly Option<Switch?> mzTab = Options.OnOff(
        "--mztab",
        $"Whether to write {MzTabWriter.FileName}. [default: on, up to {MzTabExport.UsualMostIntensities:N0} intensities]"
    );

    public Option[] All => [libraries, check, graphNodes, minCorrelation, followUp, mzTab];

    public OutputRequest Read(ParseResult parsed) =>
        new(
            parsed.GetValue(check),
            parsed.GetValue(graphNodes),
            parsed.GetValue(minCorrelation),
            parsed.GetValue(followUp),
            parsed.GetValue(mzTab),
            parsed.GetValue(libraries) ?? []
        );
}
