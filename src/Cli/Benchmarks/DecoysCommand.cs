using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Formats.Benchmarks;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Output;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Decoys;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli.Benchmarks;

internal sealed class DecoysCommand : Command
{
    private const string Summary = """
        Write a database of decoys: formulas that are taken to be absent.

        Example: ionweave decoys --count 1000 --near standards.tsv --out decoys.tsv
        """;

    private readonly Option<int> count = Number<int>("--count", "How many formulas.", 1, DecoySource.MaxCount);
    private readonly Option<string> output = new("--out", "-o")
    {
        Description = "The database to write.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<string> near = new("--near")
    {
        Description = "Compounds whose masses the decoys share. [default: across the range of mass]",
        HelpName = "FILE",
    };
    private readonly Option<double> ppm = Number<double>(
        "--ppm",
        $"How close to those masses. [default: {NearDecoys.UsualPpm}]",
        0.01,
        200
    );
    private readonly Option<bool> fill = new("--fill")
    {
        Description = "If too few lie near, take the rest from across the range of mass.",
    };
    private readonly Option<string> from = new("--from", "--db")
    {
        Description = "A database to draw from. [default: made-up formulas with realistic element ratios]",
        HelpName = "FILE",
    };
    private readonly Option<string[]> exclude = new("--exclude")
    {
        Description = "Compounds that must not be decoys. May be repeated.",
        HelpName = "FILE",
    };
    private readonly Option<double> minMass = Number<double>(
        "--min-mass",
        $"The start of the range. [default: {RangeDecoys.UsualMinMass}; with --from, none]",
        1,
        DatabaseReader.MaxMass
    );
    private readonly Option<double> maxMass = Number<double>(
        "--max-mass",
        $"The end of the range. [default: {RangeDecoys.UsualMaxMass}; with --from, none]",
        1,
        DatabaseReader.MaxMass
    );
    private readonly Option<long> seed = Number<long>("--seed", "The same seed gives the same decoys.", 0, long.MaxValue, 1);
    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replace the file even if it holds something other than decoys.",
    };

    public DecoysCommand(Terminal terminal)
        : base("decoys", Summary)
    {
        count.Required = true;
        foreach (var option in (Option[])[count, output, near, ppm, fill, from, exclude, minMass, maxMass, seed, overwrite])
            Add(option);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, terminal), cancellation).WaitAsync(cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        var path = parsed.GetRequiredValue(output);
        var wanted = parsed.GetValue(count);
        var inputs = new InputLog(terminal);
        var lists = new CompoundLists(inputs);
        var pool = parsed.GetValue(from) is { } database ? lists.Compounds("from", database) : null;
        var source = Source(parsed, lists, pool?.Select(compound => compound.Formula).ToArray());
        DecoyTables.CheckOutput(path, inputs, parsed.GetValue(overwrite));

        var (first, _) = new Cores(Environment.ProcessorCount).Run(() => source.Draw(wanted, parsed.GetValue(seed)));
        var decoys = parsed.GetValue(fill) ? source.Fill(first, wanted, parsed.GetValue(seed)) : first;
        var (where, cure) = source.Near is null
            ? (
                source.MaxMass < DatabaseReader.MaxMass ? $"from {source.MinMass} to {source.MaxMass} Da" : "that may be decoys",
                pool is null ? "Widen the range of mass" : "Use a larger database"
            )
            : ($"within {source.Ppm} ppm of {parsed.GetValue(near)}", "Raise --ppm, or pass --fill");
        if (decoys.Length == 0)
            throw new InputException($"There are no formulas {where}. {cure}.");
        if (first.Length < wanted)
        {
            terminal.Warn(
                $"Only {first.Length:N0} formulas exist {where}, fewer than the {wanted:N0} asked for. "
                    + (
                        decoys.Length > first.Length
                            ? $"Another {decoys.Length - first.Length:N0} are from across the range of mass."
                            : $"{cure}."
                    )
            );
        }

        OutputFile.Replace(path, stream =>
            DecoyTables.WriteDatabase(stream, decoys, (pool ?? []).ToDictionary(compound => compound.Formula, compound => compound.Name))
        );
        terminal.Say($"Wrote {Words.Count(decoys.Length, "decoy")} to {path}");
    }

    private DecoySource Source(ParseResult parsed, CompoundLists lists, Chemistry.Formula[]? pool)
    {
        var targets = parsed.GetValue(near) is { } compounds ? lists.Formulas("near", compounds) : null;
        var window = parsed.GetValue(ppm);
        var low = parsed.GetValue(minMass);
        var high = parsed.GetValue(maxMass);
        if (targets is null && (window > 0 || parsed.GetValue(fill)))
            throw new InputException("--ppm and --fill apply to --near. Name the compounds with it, or leave them out.");
        if (targets is not null && low + high > 0 && !parsed.GetValue(fill))
            throw new InputException("--near sets the masses, so --min-mass and --max-mass apply only with --fill. Leave them out.");

        var source = new DecoySource(
            pool,
            targets,
            window > 0 ? window : NearDecoys.UsualPpm,
            low > 0 || pool is not null ? low : RangeDecoys.UsualMinMass,
            high > 0 ? high
                : pool is null ? RangeDecoys.UsualMaxMass
                : DatabaseReader.MaxMass,
            (parsed.GetValue(exclude) ?? [])
                .SelectMany(list => lists.Formulas("exclude", list))
                .Concat(pool is null ? CompoundLists.Suspected(targets ?? []) : targets ?? [])
                .ToHashSet()
        );
        return source.MinMass < source.MaxMass
            ? source
            : throw new InputException($"--min-mass ({source.MinMass}) must be below --max-mass ({source.MaxMass}).");
    }
}
