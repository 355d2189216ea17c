using System.Diagnostics;
using System.Globalization;
using Ionweave.Formats;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Tests.Support;
using Xunit.Abstractions;

namespace Ionweave.Tests.Inference.Mrm;

public sealed class LiblinearTheoryAttribute : TheoryAttribute
{
    public const string Program = "/usr/bin/liblinear-train";

    public LiblinearTheoryAttribute() =>
        Skip =
            File.Exists(Program) || Environment.GetEnvironmentVariable("CI") is "true" or "1"
                ? SharedData.SkipReason
                : "This needs Debian's liblinear-tools.";
}

public sealed class SolverTests(ITestOutputHelper output)
{
    /// <summary>LIBLINEAR penalises the intercept as the weight of a constant column. So large a constant makes that nothing.</summary>
    private const int Bias = 1000;

    private static readonly Lazy<(IonLibrary Library, float[][] Columns, DesignMatrix Matrix)> Problem = new(() =>
    {
        using var text = InputFile.Open(SharedData.At("spectra/train.msp.gz")).OpenText();
        var library = ToyLibrary.Pool(string.Join('\n', Enumerable.Range(0, 120_000).Select(_ => text.ReadLine())));
        var matrix = FragPredTraining.Describe(library);
        var ones = Array.ConvertAll(matrix.NewVector(), _ => 1f);
        float[][] columns = [.. Enumerable.Range(0, matrix.Columns).Select(_ => matrix.NewVector())];
        for (var column = 0; column < columns.Length; column++)
            matrix.AddTo(columns[column], column, 1, ones);
        return (library, columns, matrix);
    });

    [LiblinearTheory]
    [InlineData("pos:high:F91", 1.0)]
    [InlineData("pos:mid:L18", 0.3)]
    [InlineData("pos:high:F105", 3.0)]
    public void L1Solver_ReachesLiblinearsObjective(string product, double cost)
    {
        var (library, columns, matrix) = Problem.Value;
        var shown = Array.ConvertAll(library.Ions, ion => ion.Shows(Product.Parse(product).Value));
        var costs = FragPredTraining.RowCosts(shown, cost);
        var solver = new L1Logistic(matrix, Array.ConvertAll(shown, label => label is true));
        solver.Solve(costs);

        var (weights, intercept) = Liblinear(columns, shown, cost, costs[Array.IndexOf(shown, false)] / cost);
        var ours = Objective([.. solver.Weights.Select(weight => (double)weight)], solver.Intercept);
        var theirs = Objective(weights, intercept);
        output.WriteLine($"{product}, {shown.Count(label => label is not null)} ions: objective {ours:0.0000}, LIBLINEAR {theirs:0.0000}");
        Assert.Contains(solver.Weights, weight => weight != 0);
        Assert.InRange(ours / theirs, 0.999, 1.001);

        double Objective(double[] theta, double b) =>
            theta.Sum(Math.Abs)
            + Enumerable
                .Range(0, shown.Length)
                .Sum(row =>
                {
                    var logit = b + theta.Select((weight, column) => weight * columns[column][row]).Sum();
                    return costs[row] * Math.Log(1 + Math.Exp(shown[row] is true ? -logit : logit));
                });
    }

    private static (double[] Weights, double Intercept) Liblinear(float[][] columns, bool?[] shown, double cost, double absentWeight)
    {
        using var workspace = new Workspace();
        var rows =
            from row in Enumerable.Range(0, shown.Length)
            where shown[row] is not null
            select (shown[row] is true ? "1" : "-1")
                + string.Concat(columns.Index().Where(c => c.Item[row] != 0).Select(c => $" {c.Index + 1}:{c.Item[row]}"))
                + "\n";
        string[] arguments = ["-q", "-s", "6", "-e", "0.00001", "-B", $"{Bias}", "-c", $"{cost}", "-w-1", $"{absentWeight}"];
        using var process = Process.Start(
            LiblinearTheoryAttribute.Program,
            [.. arguments, workspace.Write("problem", string.Concat(rows)), workspace.At("model")]
        );
        process.WaitForExit();
        var weights = File.ReadLines(workspace.At("model"))
            .SkipWhile(line => line != "w")
            .Skip(1)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))
            .ToArray();
        return (weights[..^1], weights[^1] * Bias);
    }
}
