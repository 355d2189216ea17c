using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>The marks of one colour in a <see cref="Plot"/>. Series that share a name share their colour and legend entry.</summary>
internal sealed record Series
{
    private readonly string kind;
    private readonly string name;
    private readonly double[] x;
    private readonly double[] y;

    private Series(string kind, string name, double[] x, double[] y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        this.kind = kind;
        this.name = name;
        this.x = x;
        this.y = y;
    }

    public int Count => x.Length;

    public Tone Tone { get; init; }

    /// <summary>With <see cref="High"/>, a band around a line, or error bars on points and bars.</summary>
    public double[]? Low { get; init; }

    public double[]? High { get; init; }

    /// <summary>For each mark, shown when it is pointed at. Sticks carry theirs at their tips.</summary>
    public string[]? Labels { get; init; }

    /// <summary>For each point, its diameter in pixels.</summary>
    public double[]? Sizes { get; init; }

    public bool IsDashed { get; init; }

    public RowLinks? Links { get; init; }

    /// <summary>Within a table's details: for each mark, the row that it belongs to.</summary>
    public int[]? Owners { get; init; }

    /// <summary>Joins the points in the order given. NaN leaves a gap.</summary>
    public static Series Line(string name, double[] x, double[] y) => new("line", name, x, y);

    /// <summary>Holds each y until the next x.</summary>
    public static Series Steps(string name, double[] x, double[] y) => new("steps", name, x, y);

    public static Series Points(string name, double[] x, double[] y) => new("points", name, x, y);

    /// <summary>Lines up from zero, as in a spectrum.</summary>
    public static Series Sticks(string name, double[] x, double[] y) => new("sticks", name, x, y);

    /// <summary>One value for each of an axis's <see cref="Axis.Categories"/>.</summary>
    public static Series Bars(string name, double[] values) => Bars(name, Rows.Numbers(values.Length, place => place), values);

    /// <param name="categories">For each value, its place among the axis's categories.</param>
    public static Series Bars(string name, double[] categories, double[] values) => new("bars", name, categories, values);

    /// <summary>Counts values in equal bins. NaN is not counted; values beyond the limits count in the outer bins.</summary>
    /// <param name="from">NaN for the least value, and likewise <paramref name="to"/>.</param>
    public static Series Histogram(string name, double[] values, int bins = 30, double from = double.NaN, double to = double.NaN)
    {
        double least = double.NaN;
        double most = double.NaN;
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                least = double.MinNumber(least, value);
                most = double.MaxNumber(most, value);
            }
        }

        from = double.IsNaN(from) ? least : from;
        to = double.IsNaN(to) ? most : to;
        if (!double.IsFinite(to - from))
            return new Series("histogram", name, [], []);
        if (to <= from)
        {
            to = from + 0.5;
            from -= 0.5;
        }

        // Each count stands at its bin's left edge, and one more edge closes the last bin.
        var counts = new double[bins + 1];
        counts[bins] = double.NaN;
        foreach (var value in values)
        {
            if (!double.IsNaN(value))
                counts[(int)Math.Clamp((value - from) / (to - from) * bins, 0, bins - 1)]++;
        }

        return new Series("histogram", name, Rows.Numbers(bins + 1, edge => from + ((to - from) * edge / bins)), counts);
    }

    /// <summary>The marks to write. A crowded plot keeps the points whose rows are on the page, and an even sample of any others.</summary>
    /// <param name="inPlot">The marks of all its series.</param>
    public int[] MarksIn(Excerpt excerpt, int inPlot)
    {
        if (Owners is not null)
            return excerpt.RowsOf(Count, Owners);
        if (inPlot <= excerpt.MaxRows || kind is "bars" or "histogram")
            return Rows.Indices(Count, mark => mark);
        var step = 1 + (inPlot / excerpt.MaxRows);
        return Rows.Where(Count, mark => Links?.Rows[mark] is >= 0 and var row ? row < excerpt.MaxRows : mark % step == 0);
    }

    public void Write(Utf8JsonWriter json, HtmlWriter html, Excerpt excerpt, int[] marks)
    {
        json.WriteStartObject();
        json.WriteString("kind", kind);
        json.WriteString("name", name);
        json.WriteNumber("tone", (int)Tone);
        json.WriteBoolean("isDashed", IsDashed);
        json.WriteNumbers("x", Shown(x));
        json.WriteNumbers("y", Shown(y));
        json.WriteNumbers("low", Shown(Low));
        json.WriteNumbers("high", Shown(High));
        json.WriteNumbers("sizes", Shown(Sizes), decimals: 1);
        json.WriteTexts("labels", Labels is null ? null : Rows.Texts(marks.Length, i => Labels[marks[i]]));
        json.WriteIndices("owners", excerpt.OwnersOf(marks, Owners));
        Links?.Write(json, html, marks);
        json.WriteEndObject();

        double[]? Shown(double[]? values) => values is null ? null : Rows.Numbers(marks.Length, i => values[marks[i]]);
    }
}
