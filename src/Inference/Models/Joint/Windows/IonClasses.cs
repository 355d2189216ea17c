using Ionweave.Chemistry;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>Kinds of compound that lead with different ions, as far as a formula tells them apart.</summary>
internal enum IonClass : byte
{
    /// <summary>Every formula under a flat prior, and an unknown compound.</summary>
    Any,

    /// <summary>Polar, with nitrogen.</summary>
    Amine,

    /// <summary>Polar, without: sugars and organic acids.</summary>
    Oxygenated,

    /// <summary>Fatty acids and steroids.</summary>
    SmallLipid,

    /// <summary>Glycerides and sterol esters.</summary>
    NeutralLipid,

    /// <summary>Acylcarnitines, amides and ceramides.</summary>
    NitrogenLipid,

    /// <summary>With N and P: phosphocholines, phosphoethanolamines and sphingomyelins.</summary>
    ZwitterionicLipid,

    /// <summary>With P alone.</summary>
    AnionicLipid,
}

internal static class IonClasses
{
    public static int Count { get; } = Enum.GetValues<IonClass>().Length;

    public static IonClass Of(Formula formula)
    {
        var carbon = formula.Count("C");
        var hasNitrogen = formula.Count("N") > 0;
        var hasPhosphorus = formula.Count("P") > 0;
        var isLipid =
            carbon >= 12
            && formula.Count("H") >= 1.35 * carbon
            && formula.Count("O") - (4 * formula.Count("P")) <= 0.35 * carbon
            && formula.Count("N") <= 2;
        return !isLipid ? (hasNitrogen ? IonClass.Amine : IonClass.Oxygenated)
            : hasPhosphorus ? (hasNitrogen ? IonClass.ZwitterionicLipid : IonClass.AnionicLipid)
            : hasNitrogen ? IonClass.NitrogenLipid
            : carbon >= 30 ? IonClass.NeutralLipid
            : IonClass.SmallLipid;
    }

    /// <summary>
    /// How much more often than usual a class is expected to lead with an ion. The factors are judged from common practice.
    /// </summary>
    public static double Preference(IonClass kind, Adduct ion) =>
        (ion.Molecules * ion.ChargeCount == 1 ? ion.Change.ToString() : null, kind) switch
        {
            ("H4N", IonClass.Amine or IonClass.NitrogenLipid or IonClass.ZwitterionicLipid) => 0.2,
            ("H4N" or "", IonClass.NeutralLipid) => 25,
            ("H4N", IonClass.AnionicLipid) => 12,
            ("", IonClass.ZwitterionicLipid or IonClass.AnionicLipid) => 0.01,
            ("H4N" or "Na" or "K", IonClass.Oxygenated) => 3,
            ("Na" or "K", IonClass.NeutralLipid) => 4,
            ("Na" or "K", IonClass.Amine) => 0.4,
            ("CHO2" or "C2H3O2", IonClass.ZwitterionicLipid or IonClass.NitrogenLipid or IonClass.NeutralLipid) => 15,
            ("CHO2" or "C2H3O2", IonClass.Amine or IonClass.SmallLipid) => 0.4,
            _ => 1,
        };
}
