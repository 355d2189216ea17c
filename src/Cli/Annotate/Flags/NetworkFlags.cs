using System.CommandLine;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Network;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Annotate.Flags;

/// <summary>The flags that only the <c>network</c> model takes.</summary>
internal sealed class NetworkFlags
{
    private static readonly NetworkModelSettings Defaults = new();

    private readonly Option<double> delta = Number<double>(
        "--delta",
        "network: the count that every formula starts with. Lower values trust connections more.",
        0.0001,
        1_000_000,
        Defaults.Delta
    );
    private readonly Option<double> isotopeTolerance = Number<double>(
        "--isotope-tolerance",
        "network: how far an isotope ratio may lie from theory, as a share of it. 0 turns the isotope term off.",
        0,
        10,
        Defaults.IsotopeTolerance
    );
    private readonly Option<MassError?> massError = Choice<MassError?>(
        "--mass-error",
        "network: the likelihood of a mass error. [default: gaussian]",
        ("gaussian", MassError.Gaussian),
        ("erfc", MassError.Erfc)
    );
    private readonly Option<Switch?> carbonCount = OnOff(
        "--carbon-count",
        "network: whether a formula must fit the carbons that its 13C ratio implies. [default: on]"
    );

    public Option[] All => [delta, isotopeTolerance, massError, carbonCount];

    public static Setting[] Describe(AnnotationSettings settings) =>
        settings is { Model: ModelKind.Network, Network: var network }
            ?
            [
                new("delta", network.Delta),
                new("isotope_tolerance", network.IsotopeTolerance),
                Setting.Of("mass_error", network.MassError),
                new("carbon_count", network.CarbonCount ? "on" : "off"),
            ]
            : [];

    public NetworkModelSettings Read(ParseResult parsed, ModelKind model)
    {
        if (model != ModelKind.Network && Array.Find(All, flag => parsed.GetResult(flag) is { Implicit: false }) is { } stray)
            throw new InputException($"{stray.Name} belongs to --model network. Remove it, or choose that model.");
        return new NetworkModelSettings
        {
            Delta = parsed.GetValue(delta),
            IsotopeTolerance = parsed.GetValue(isotopeTolerance),
            MassError = parsed.GetValue(massError) ?? Defaults.MassError,
            CarbonCount = parsed.GetValue(carbonCount) is { } chosen ? chosen == Switch.On : Defaults.CarbonCount,
        };
    }
}
