using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Inference.Cohorts;

namespace Ionweave.Cli.Annotate.Flags;

/// <summary>The flags for several samples or runs.</summary>
internal sealed class CohortFlags
{
    private readonly Option<string> sheetOption = new("--samples")
    {
        Description = "A sample sheet with the columns sample (or file), type (sample, blank or qc) and group.",
        HelpName = "FILE",
    };
    private readonly Option<double> blankRatioOption = Options.Number<double>(
        "--blank-ratio",
        "Flag a feature that no group shows at more than this many times its mean in the blanks.",
        0,
        1e6,
        FeatureQuality.UsualBlankRatio
    );
    private readonly Option<int> minRunsOption = Options.Number<int>(
        "--min-runs",
        "When aligning runs, keep the features that at least this many show. [default: one in fifty, rounded up]",
        1,
        int.MaxValue
    );

    public Option[] All => [sheetOption, blankRatioOption, minRunsOption];

    public CohortRequest Read(ParseResult parsed, string[] features, TableSettings table, Polarity polarity, double windowPpm) =>
        new(
            features,
            table,
            polarity,
            windowPpm,
            parsed.GetValue(sheetOption),
            parsed.GetValue(blankRatioOption),
            parsed.GetValue(minRunsOption)
        );
}
