namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>Reduces a profile spectrum to one point for each local maximum.</summary>
internal static class Centroids
{
    // Points further apart belong to different peaks. So a spectrum that is wrongly declared as profile keeps its points.
    private const double MaxStepPpm = 60;

    /// <summary>The m/z is the weighted mean of the points above half height, the intensity is the height. Returns the count.</summary>
    public static int PickInPlace(Span<double> mz, Span<double> intensities)
    {
        var count = 0;
        for (int start = 0, end; start < mz.Length; start = end)
        {
            end = start + 1;
            while (IsNext(mz, end) && intensities[end] >= intensities[end - 1])
                end++;
            var height = intensities[end - 1];
            while (IsNext(mz, end) && intensities[end] <= intensities[end - 1])
                end++;
            if (height <= 0)
                continue;
            double sum = 0;
            double moment = 0;
            for (var i = start; i < end; i++)
            {
                var weight = Math.Max(0, intensities[i] - (height / 2));
                sum += weight;
                moment += weight * mz[i];
            }

            mz[count] = moment / sum;
            intensities[count] = height;
            count++;
        }

        return count;
    }

    private static bool IsNext(ReadOnlySpan<double> mz, int i) => i < mz.Length && mz[i] - mz[i - 1] <= mz[i] * MaxStepPpm * 1e-6;
}
