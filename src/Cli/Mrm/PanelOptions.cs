using System.CommandLine;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Cli.Mrm;

internal sealed class PanelOptions
{
    private readonly Option<int> size = Options.Number<int>(
        "--transitions",
        "The most transitions for one precursor.",
        1,
        GreedyPanel.MaxSize,
        GreedyPanel.MaxSize
    );
    private readonly Option<bool> oneEnergy = new("--one-energy")
    {
        Description = "Monitor each product ion at one collision energy only.",
    };

    public Option[] All => [size, oneEnergy];

    public PanelSettings Read(ParseResult parsed) => new(parsed.GetValue(size), parsed.GetValue(oneEnergy));

    public Setting[] Settings(ParseResult parsed) =>
        [new("transitions", parsed.GetValue(size)), new("one_energy", parsed.GetValue(oneEnergy))];
}
