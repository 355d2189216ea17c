namespace Ionweave.Inference.Data;

internal static class RoleLabels
{
    /// <summary>As the <c>role</c> column has it.</summary>
    public static string Label(this FeatureRole role) =>
        role switch
        {
            FeatureRole.Ion => "ion",
            FeatureRole.Isotopologue => "isotopologue",
            FeatureRole.Duplicate => "duplicate",
            FeatureRole.Fragment => "fragment",
            FeatureRole.Cluster => "cluster",
            FeatureRole.SidePeak => "side_peak",
            _ => "",
        };
}
