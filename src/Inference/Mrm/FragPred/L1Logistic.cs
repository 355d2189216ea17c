using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.FragPred;

/// <summary>
/// Minimises ‖θ‖₁ + Σ cᵢ ln(1 + exp(−yᵢ (b + θ·xᵢ))) by proximal Newton steps, each solved by coordinate descent (Yuan, Ho and
/// Lin 2012). Few of the thousands of predictors end up used, so a step takes a working set from a shortlist, and only a few
/// scans of all columns renew that list. The intercept b moves with every coordinate, which centres the columns: similarities
/// are all much alike, and would otherwise take many sweeps to settle.
/// </summary>
internal sealed class L1Logistic(DesignMatrix matrix, bool[] isPositive)
{
    /// <summary>How far any slope may miss the condition for an optimum, where the penalty's own slope is 1.</summary>
    private const float Tolerance = 0.05f;
    private const int MaxScans = 40;
    private const int Shortlist = 400;
    private const int NewColumnsPerStep = 60;
    private const int MaxStepsPerScan = 8;
    private const int MaxSweeps = 12;

    private readonly float[] ones = Arrays.Filled(Lanes.Padded(matrix.Rows), 1f);
    private readonly float[] slopes = matrix.NewVector();
    private readonly float[] curvatures = matrix.NewVector();
    private readonly float[] change = matrix.NewVector();
    private float[] costs = [];

    public float[] Weights { get; } = new float[matrix.Columns];

    public float Intercept { get; private set; }

    /// <summary>b + θ·x for every row, also for those of cost 0.</summary>
    public float[] Logits { get; } = matrix.NewVector();

    /// <summary>Goes on from the present weights, so a series of rising costs is cheap.</summary>
    public void Solve(float[] rowCosts)
    {
        costs = rowCosts;
        int[] all = [.. Enumerable.Range(0, matrix.Columns)];
        Differentiate();
        for (var scan = 0; scan < MaxScans; scan++)
        {
            var (shortlist, worstOfAll) = Choose(all, Shortlist, minSlope: 0);
            if (worstOfAll <= Tolerance)
                return;
            for (var step = 0; step < MaxStepsPerScan; step++)
            {
                var (working, worst) = Choose(shortlist, NewColumnsPerStep, minSlope: 1);
                if (worst <= Math.Max(Tolerance, worstOfAll / 20))
                    break;
                if (!Improve(working, goal: Math.Max(Tolerance / 2, worst / 5)))
                    return;
                Differentiate();
            }
        }
    }

    private static float Violation(float weight, float slope) =>
        weight == 0 ? Math.Max(0, Math.Abs(slope) - 1) : Math.Abs(slope + Math.Sign(weight));

    private float Total(float[] vector) => Lanes.Dot(Lanes.Of(vector), Lanes.Of(ones));

    private void Differentiate()
    {
        for (var row = 0; row < matrix.Rows; row++)
        {
            var probability = costs[row] > 0 ? Lanes.Logistic(Math.Max(Logits[row], -40)) : 0;
            slopes[row] = costs[row] * (probability - (isPositive[row] ? 1 : 0));
            curvatures[row] = costs[row] * probability * (1 - probability);
        }
    }

    /// <summary>Of these columns, those in use and the steepest others; and how far the worst is from its optimum.</summary>
    private (int[] Chosen, float Worst) Choose(int[] columns, int others, float minSlope)
    {
        var chosen = new List<int>();
        var steepest = new PriorityQueue<int, float>(others);
        var worst = Math.Abs(Total(slopes));
        foreach (var column in columns)
        {
            var slope = matrix.Dot(column, slopes);
            worst = Math.Max(worst, Violation(Weights[column], slope));
            if (Weights[column] != 0)
                chosen.Add(column);
            else if (Math.Abs(slope) > minSlope && steepest.Count < others)
                steepest.Enqueue(column, Math.Abs(slope));
            else if (Math.Abs(slope) > minSlope)
                steepest.EnqueueDequeue(column, Math.Abs(slope));
        }

        chosen.AddRange(steepest.UnorderedItems.Select(item => item.Element));
        chosen.Sort();
        return ([.. chosen], worst);
    }

    /// <summary>One Newton step. False if it gained nothing.</summary>
    private bool Improve(int[] working, float goal)
    {
        var targets = Weights.At(working);
        var totalCurvature = Total(curvatures) + 1e-9f;
        var sums = new float[working.Length];
        var stiffness = new float[working.Length];
        for (var w = 0; w < working.Length; w++)
        {
            (sums[w], var squares) = matrix.Moments(working[w], curvatures);
            stiffness[w] = Math.Max(squares - (sums[w] * sums[w] / totalCurvature), 1e-4f);
        }

        var shift = -Total(slopes) / totalCurvature;
        var worst = float.MaxValue;
        for (var sweep = 0; worst > goal && sweep < MaxSweeps; sweep++)
        {
            worst = 0;
            for (var w = 0; w < working.Length; w++)
            {
                // A column that stays out or drops out gets its next chance in the next step.
                if (sweep > 0 && targets[w] == 0)
                    continue;
                var slope = matrix.Dot(working[w], slopes) + (shift * sums[w]);
                var violation = Violation(targets[w], slope);
                worst = Math.Max(worst, violation);
                if (violation <= goal / 2)
                    continue;
                var free = targets[w] - (slope / stiffness[w]);
                var shrunk = MathF.CopySign(Math.Max(0, Math.Abs(free) - (1 / stiffness[w])), free);

                // The row slopes follow the quadratic model as the targets move.
                matrix.AddTo(slopes, working[w], shrunk - targets[w], curvatures);
                shift -= (shrunk - targets[w]) * sums[w] / totalCurvature;
                targets[w] = shrunk;
            }
        }

        return MoveTowards(working, targets, shift);
    }

    private bool MoveTowards(int[] working, float[] targets, float shift)
    {
        Array.Fill(change, shift);
        for (var w = 0; w < working.Length; w++)
        {
            if (targets[w] != Weights[working[w]])
                matrix.AddTo(change, working[w], targets[w] - Weights[working[w]], ones);
        }

        var before = Objective(0);
        for (var share = 1f; share > 1e-4f; share /= 2)
        {
            if (Objective(share) >= before)
                continue;
            for (var w = 0; w < working.Length; w++)
                Weights[working[w]] = Between(w, share);
            for (var row = 0; row < matrix.Rows; row++)
                Logits[row] += share * change[row];
            Intercept += share * shift;
            return true;
        }

        return false;

        float Between(int w, float share) => ((1 - share) * Weights[working[w]]) + (share * targets[w]);

        double Objective(float share)
        {
            var sum = 0.0;
            for (var w = 0; w < working.Length; w++)
                sum += Math.Abs(Between(w, share));
            for (var row = 0; row < matrix.Rows; row++)
            {
                var margin = (Logits[row] + (share * change[row])) * (isPositive[row] ? 1 : -1);
                if (costs[row] > 0)
                    sum += costs[row] * (Math.Max(0, -margin) + MathF.Log(1 + MathF.Exp(-Math.Abs(margin))));
            }

            return sum;
        }
    }
}
