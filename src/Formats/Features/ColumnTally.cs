using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>What a column that might be a sample has held so far.</summary>
internal sealed class ColumnTally(int index, NumberColumn reader)
{
    // Intensities that are whole numbers repeat long before this many rows.
    private const int RowsThatShowRepeats = 2000;

    private HashSet<double>? distinct = [];
    private double last = double.NegativeInfinity;
    private int nearPosition;

    public int Index { get; } = index;

    public NumberColumn Reader { get; } = reader;

    public int Numbers { get; private set; }

    public int Negatives { get; private set; }

    public double Smallest { get; private set; } = double.PositiveInfinity;

    public double Largest { get; private set; }

    public bool HasFractions { get; private set; }

    public bool IsRising { get; private set; } = true;

    /// <summary>Whether its numbers are whole, and no two of the first are equal.</summary>
    public bool IsDistinct => distinct is not null;

    /// <summary>Whether its numbers vary, and mostly lie beside their rows' m/z or time.</summary>
    public bool FollowsPosition => nearPosition >= 0.8 * Numbers && Largest > 2 * Smallest;

    public int Texts { get; set; }

    /// <summary>To be thrown if the column proves to be a sample.</summary>
    public InputException? FirstText { get; set; }

    public bool IsEmpty => Numbers + Texts == 0;

    /// <summary>
    /// A column of text is a remark, while a little text among numbers is a mistake. Lists such as "12,15" pass for numbers with the
    /// other decimal mark, so there less text will do.
    /// </summary>
    public bool IsRemark => Texts * (Reader.HasOtherMark ? 10 : 1) > Numbers;

    /// <param name="mz">Of the row, or NaN. Likewise the time.</param>
    public void Add(double value, double mz, double time)
    {
        // A sample fails this within a few rows, and then costs nothing more.
        if (Numbers <= 50 + (2 * nearPosition) && IsNear(value, mz, time))
            nearPosition++;
        Numbers++;
        Negatives += value < 0 ? 1 : 0;
        HasFractions = HasFractions || value != Math.Floor(value);
        IsRising &= value > last;
        last = value;
        if (value < Smallest)
            Smallest = value;
        if (value > Largest)
            Largest = value;
        if (distinct is not null && (HasFractions || (Numbers <= RowsThatShowRepeats && !distinct.Add(value))))
            distinct = null;
    }

    /// <summary>A neutral mass lies a proton from the m/z, and a time may be in the other unit.</summary>
    private static bool IsNear(double value, double mz, double time) =>
        Math.Abs(value - mz) < 1.1
        || Math.Abs(value - time) < 0.1 * time
        || Math.Abs((value / 60) - time) < 0.1 * time
        || Math.Abs((value * 60) - time) < 0.1 * time;
}
