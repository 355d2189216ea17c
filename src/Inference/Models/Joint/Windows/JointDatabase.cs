using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>The candidates as the joint model needs them. Every window shares it, so a sampler receives it once.</summary>
/// <param name="Classes">See <see cref="FormulaClasses"/>.</param>
/// <param name="Times">For each formula, those of its compounds; empty where no compound of the database has a time.</param>
internal sealed record JointDatabase(
    FormulaTable Formulas,
    int[] Classes,
    IonClass[] IonClasses,
    IonType[] Ions,
    IsomerTime[][] Times,
    double[] PriorOdds
)
{
    /// <summary>Built by the first task that needs it, and so never on a cluster's coordinator.</summary>
    private readonly Lazy<FormulaIndex> index = new(() => new FormulaIndex(Formulas, Ions));

    public FormulaIndex Index => index.Value;

    public static JointDatabase Of(Study study) =>
        new(
            study.Formulas,
            study.FormulaClasses,
            Arrays.InParallel(study.Formulas.Count, f =>
                study.HasFlatPrior || study.Without.HasFlag(ModelParts.IonClasses)
                    ? IonClass.Any
                    : Windows.IonClasses.Of(study.Originals?[f] ?? study.Formulas[f])
            ),
            study.Ions,
            Isomers.TimesOf(study),
            study.PriorOdds
        );

    /// <inheritdoc cref="Study.PriorOdds"/>
    public double PriorOf(int formula) => PriorOdds.Length > 0 ? PriorOdds[formula] : 1;
}
