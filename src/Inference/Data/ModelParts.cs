using System.Text.Json;

namespace Ionweave.Inference.Data;

/// <summary>Parts of the joint model that can be left out, to see what each is worth.</summary>
[Flags]
internal enum ModelParts
{
    None = 0,
    Calibration = 1,
    IonSurvey = 2,
    IonClasses = 4,
    Fragments = 8,
    Salts = 16,
    Dimers = 32,
    SidePeaks = 64,
    Duplicates = 128,
    Saturation = 256,
    Halogens = 512,
    UnlistedRivals = 1024,
    Spectra = 2048,
    ParentSpectra = 4096,
}

internal static class ModelPartNames
{
    public static Dictionary<string, ModelParts> All { get; } =
        Enum.GetValues<ModelParts>().Skip(1).ToDictionary(part => JsonNamingPolicy.KebabCaseLower.ConvertName($"{part}"));
}
