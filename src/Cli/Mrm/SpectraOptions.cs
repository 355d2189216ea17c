using System.CommandLine;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;

namespace Ionweave.Cli.Mrm;

/// <summary>The spectral libraries that <c>train</c> and <c>evaluate</c> read.</summary>
internal sealed class SpectraOptions
{
    public Argument<string[]> Paths { get; } =
        new(LibraryFiles.Role)
        {
            Description = $"MS2 spectra with SMILES, as {LibraryFiles.Kinds}: files, or folders of them.",
            Arity = ArgumentArity.OneOrMore,
        };

    public Option<double> AssumedEnergy { get; } =
        Options.Number<double>(
            "--assume-energy",
            "The collision energy in eV of spectra that state none. Without it they are skipped.",
            0,
            1000
        );

    public Setting Setting(ParseResult parsed) => new("assume_energy", AssumedEnergyOf(parsed));

    public LibraryReader Read(ParseResult parsed, double threshold, InputLog inputs) =>
        LibraryFiles.Read(Options.Paths(parsed, Paths), new LibraryReader(threshold, AssumedEnergyOf(parsed)), inputs);

    private double? AssumedEnergyOf(ParseResult parsed) => parsed.GetResult(AssumedEnergy) is null ? null : parsed.GetValue(AssumedEnergy);
}
