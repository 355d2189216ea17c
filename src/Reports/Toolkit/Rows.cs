namespace Ionweave.Reports.Toolkit;

/// <summary>
/// Fills the arrays that blocks take. LINQ over numbers would do, but it is not precompiled, and compiling it costs a
/// short run more than the report itself.
/// </summary>
internal static class Rows
{
    public static double[] Numbers(int count, Func<int, double> ofRow)
    {
        var values = new double[count];
        for (var row = 0; row < count; row++)
            values[row] = ofRow(row);
        return values;
    }

    public static int[] Indices(int count, Func<int, int> ofRow)
    {
        var values = new int[count];
        for (var row = 0; row < count; row++)
            values[row] = ofRow(row);
        return values;
    }

    public static string[] Texts(int count, Func<int, string> ofRow)
    {
        var values = new string[count];
        for (var row = 0; row < count; row++)
            values[row] = ofRow(row);
        return values;
    }

    public static int[] Where(int count, Func<int, bool> holds)
    {
        var rows = new List<int>();
        for (var row = 0; row < count; row++)
        {
            if (holds(row))
                rows.Add(row);
        }

        return rows.ToArray();
    }
}
