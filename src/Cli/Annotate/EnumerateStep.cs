using Ionweave.Chemistry;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Cli.Annotate;

/// <summary><c>--enumerate</c>: candidates from every plausible formula, in place of a database or beside one.</summary>
internal static class EnumerateStep
{
    private const int MaxFormulas = 1_000_000;

    /// <summary>Some formula fits any peak as any ion, and only the joint model has the evidence to choose among so many.</summary>
    public static IonType[] IonsToMatch(AnnotateRequest request, IonType[] ions) =>
        request.Chemistry.Enumerate is null || request.Settings.Model == ModelKind.Joint ? ions : IonsToEnumerate(request, ions);

    /// <summary>Without <c>--db</c>, the built-in library only lends its names.</summary>
    public static async Task<CompoundTable> AddFormulasAsync(
        AnnotateRequest request,
        ElementBounds bounds,
        StudySetup[] setups,
        CompoundTable listed,
        JobFrame frame
    )
    {
        var formulas = await EnumerateAsync(request, setups[0], bounds, frame);
        if (setups is [_, var negative])
            formulas = [.. formulas.Union(await EnumerateAsync(request, negative, bounds, frame, "negative"))];
        var compounds = EnumeratedCompounds.Merge(listed, formulas, keepsAllListed: request.Databases.Paths.Length > 0);
        return compounds.Count > 0
            ? compounds
            : throw new InputException("No formula within --enumerate fits a feature. Widen its bounds or --ppm.");
    }

    private static async Task<Formula[]> EnumerateAsync(
        AnnotateRequest request,
        StudySetup setup,
        ElementBounds bounds,
        JobFrame frame,
        string? scope = null
    )
    {
        var adducts = Array.ConvertAll(IonsToEnumerate(request, setup.Ions ?? IonList.Default(setup.Polarity)), ion => ion.Adduct);
        var windows = MassWindow.Around(setup.Peaks.Mz, adducts, setup.WindowPpm);
        if (MassWindow.HoldMoreThan(MaxFormulas, windows, new FormulaEnumerator(bounds)))
        {
            throw new InputException(
                $"--enumerate would give more than {MaxFormulas:N0} formulas. Narrow its bounds or --ppm, or name fewer --adducts."
            );
        }

        var formulas = await frame.RunAsync(runner =>
            NetworkEnumeration.RunAsync(windows, bounds, scope is null ? runner : runner.Within(scope))
        );
        frame.Terminal.Say(
            $"Enumerated {Words.Count(formulas.Length, "formula")} within {bounds}, "
                + $"as {(adducts is [var only] ? only : $"{adducts.Length} ions")}."
        );
        return formulas;
    }

    private static IonType[] IonsToEnumerate(AnnotateRequest request, IonType[] ions) =>
        request.Adducts is null ? [ions[IonList.Principal(ions)]] : ions;
}
