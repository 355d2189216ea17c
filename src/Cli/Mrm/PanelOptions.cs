using System.CommandLine;
using Ionweave.Formats;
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
    private readonly Option<double> minMz = Options.Number<double>(
        "--min-mz",
        "The lowest m/z that the instrument measures.",
        0,
        100_000,
        PanelSettings.UsualMinMz
    );
    private readonly Option<double> maxMz = Options.Number<double>("--max-mz", "The highest.", 0, 100_000, PanelSettings.UsualMaxMz);

    public Option[] All => GroupedHelp.Under("Panels", size, oneEnergy, minMz, maxMz);

    public PanelSettings Read(ParseResult parsed) =>
        parsed.GetValue(minMz) < parsed.GetValue(maxMz)
            ? new(parsed.GetValue(size), parsed.GetValue(oneEnergy), parsed.GetValue(minMz), parsed.GetValue(maxMz))
            : throw new InputException("--min-mz is not below --max-mz. Give the two ends of the instrument's range.");

    public Setting[] Settings(ParseResult parsed)
    {
        var (transitions, isOneEnergy, lowest, highest) = Read(parsed);
        return [new("transitions", transitions), new("one_energy", isOneEnergy), new("min_mz", lowest), new("max_mz", highest)];
    }
}
