using Ionweave.Inference.Data;

namespace Ionweave.Inference.Spectra.Library;

internal static class InstancePeaks
{
    /// <summary>By instance, the peaks whose best explanation it is, strongest first.</summary>
    public static ILookup<int, int> Of(Annotation annotation)
    {
        // A model that groups no peaks leaves each instance its anchor.
        var onAnchor = annotation.Instances.Index().ToLookup(one => (one.Item.Anchor, one.Item.Formula), one => one.Index);
        return Enumerable.Range(0, annotation.Peaks.Length).ToLookup(InstanceOf);

        int InstanceOf(int peak) =>
            annotation.Peaks[peak] is not { IsCalled: true, Calls: [var call, ..] } ? -1
            : call.Instance >= 0 ? call.Instance
            : onAnchor[(peak, call.Formula)].FirstOrDefault(-1);
    }
}
