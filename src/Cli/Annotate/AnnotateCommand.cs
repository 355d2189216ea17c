using System.CommandLine;
using Ionweave.Cli.Annotate.Flags;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;

namespace Ionweave.Cli.Annotate;

internal sealed class AnnotateCommand : JobCommand
{
    private const string Summary = """
        Say which compounds explain a feature table, with probabilities.

        Example: ionweave annotate features.csv --polarity positive --db hmdb.tsv --out results
        """;

    private readonly OutputFlags outputs = new();
    private readonly AnnotationOptions annotation;

    public AnnotateCommand(Terminal terminal)
        : base("annotate", Summary, terminal)
    {
        annotation = new AnnotationOptions(this, takesBothModes: true, outputs.All);
        Offer();
    }

    protected override Task RunAsync(ParseResult parsed, JobFrame frame) =>
        AnnotateRun.RunAsync(annotation.Read(parsed), outputs.Read(parsed), frame);
}
