using System.CommandLine;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.MetAssign;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate.Flags;

/// <summary>The flags that only the <c>metassign</c> model takes.</summary>
internal sealed class MetAssignFlags
{
    private static readonly MetAssignSettings Defaults = new();
    private readonly Option<double> alpha = Number<double>(
        "--alpha",
        "metassign: the concentration of the Dirichlet process.",
        0.001,
        1e9,
        Defaults.Concentration
    );
    private readonly Option<double> timeSd = Number<double>(
        "--rt-sd",
        "metassign: the standard deviation of a cluster's times, in seconds.",
        0.01,
        600,
        Defaults.TimeSdSeconds
    );
    private readonly Option<double> intensitySd = Number<double>(
        "--intensity-sd",
        "metassign: the standard deviation of an intensity. The default suits Orbitrap peak heights; the paper has 10000.",
        0.001,
        1e12,
        Defaults.IntensitySd
    );
    private readonly Option<int> isotopologues = Number<int>(
        "--isotopologues",
        "metassign: how many of each adduct's isotopologues are looked for.",
        1,
        MetAssignSettings.MaxIsotopologues,
        Defaults.Isotopologues
    );

    public Option[] All => [alpha, timeSd, intensitySd, isotopologues];

    public static Setting[] Describe(AnnotationSettings settings) =>
        settings is { Model: ModelKind.MetAssign, MetAssign: var own }
            ?
            [
                new("alpha", own.Concentration),
                new("rt_sd", own.TimeSdSeconds),
                new("intensity_sd", own.IntensitySd),
                new("isotopologues", own.Isotopologues),
            ]
            : [];

    public MetAssignSettings Read(ParseResult parsed, ModelKind model)
    {
        if (model != ModelKind.MetAssign && Array.Find(All, flag => parsed.GetResult(flag) is { Implicit: false }) is { } given)
            throw new InputException($"{given.Name} belongs to --model metassign. Choose that model, or leave it out.");
        return new(parsed.GetValue(alpha), parsed.GetValue(timeSd), parsed.GetValue(intensitySd), parsed.GetValue(isotopologues));
    }
}
