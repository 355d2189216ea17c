using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary><c>--enumerate</c>: candidates from every plausible formula, in place of a database or beside one.</summary>
internal sealed class NetworkEnumerationFlag
{
    private const int MaxFormulas = 1_000_000;

    private ElementBounds? bounds;

    public Option<string> Flag { get; } =
        new("--enumerate")
        {
            Description =
                $"Add every plausible formula within these element bounds that fits a feature. \"default\" is \"{ElementBounds.Usual}\".",
            HelpName = "BOUNDS",
        };

    public Setting[] Settings => bounds is null ? [] : [new("enumerate", bounds.ToString())];

    public void Read(ParseResult parsed)
    {
        if (parsed.GetValue(Flag) is not { } written)
            return;
        try
        {
            bounds = ElementBounds.Parse(written == "default" ? ElementBounds.Usual : written);
        }
        catch (FormatException error)
        {
            throw new InputException(
                $"--enumerate {InputException.Quote(written)}: {error.Message}. "
                    + $"Write bounds like \"{ElementBounds.Usual}\", or \"default\"."
            );
        }
    }

    /// <summary>Some formula fits any peak as any ion, and only the joint model has the evidence to choose among so many.</summary>
    public IonType[] IonsToMatch(AnnotateRequest request, IonType[] ions) =>
        bounds is null || request.Settings.Model == ModelKind.Joint ? ions : IonsToEnumerate(request, ions);

    /// <summary>Without <c>--db</c>, the built-in library only lends its names.</summary>
    public async Task<List<Compound>> AddFormulasAsync(
        AnnotateRequest request,
        Peaks peaks,
        IonType[] ions,
        List<Compound> listed,
        JobFrame frame
    )
    {
        if (bounds is null)
            return listed;
        var adducts = Array.ConvertAll(IonsToEnumerate(request, ions), ion => ion.Adduct);
        var windows = MassWindow.Around(peaks.Mz, adducts, request.Settings.WindowPpm);
        if (MassWindow.HoldMoreThan(MaxFormulas, windows, new FormulaEnumerator(bounds)))
        {
            throw new InputException(
                $"--enumerate would give more than {MaxFormulas:N0} formulas. Narrow its bounds or --ppm, or name fewer --adducts."
            );
        }

        var formulas = await frame.RunAsync(runner => NetworkEnumeration.RunAsync(windows, bounds, runner));
        frame.Terminal.Say(
            $"Enumerated {Terminal.Count(formulas.Length, "formula")} within {bounds}, "
                + $"as {(adducts is [var only] ? only : $"{adducts.Length} ions")}."
        );
        var enumerated = formulas.ToHashSet();
        var compounds = request.Databases.Length > 0 ? listed : listed.FindAll(compound => enumerated.Contains(compound.Formula));
        enumerated.ExceptWith(compounds.Select(compound => compound.Formula));
        compounds = [.. compounds, .. formulas.Where(enumerated.Contains).Select(f => new Compound(f.ToString(), f.ToString(), f))];
        return compounds.Count > 0
            ? compounds
            : throw new InputException("No formula within --enumerate fits a feature. Widen its bounds or --ppm.");
    }

    private static IonType[] IonsToEnumerate(AnnotateRequest request, IonType[] ions) =>
        request.Adducts is null ? [ions[IonList.Principal(ions)]] : ions;
}
