using Ionweave.Chemistry;
using Ionweave.Chemistry.Lipids;
using Ionweave.Chemistry.Names;

namespace Ionweave.Inference.Data;

/// <summary>A database entry, with its neutral formula.</summary>
internal sealed record Compound(string Id, string Name, Formula Formula)
{
    /// <summary>Empty if the database gives none.</summary>
    public string InchiKey { get; init; } = "";

    /// <summary>The library's retention time, or NaN.</summary>
    public double RtSeconds { get; init; } = double.NaN;

    /// <summary>Prior odds of its presence, relative to a compound without a weight.</summary>
    public double Prior { get; init; } = 1;

    /// <summary>The descriptor columns that were asked for, in that order, with NaN for a missing value.</summary>
    public double[] Descriptors { get; init; } = [];

    /// <summary>How common it is, model-labelled: from 1 (rare) to 5 (in nearly every sample), or 0 outside the built-in library.</summary>
    public int Grade
    {
        get => (int)FineGrade;
        init => FineGrade = value;
    }

    /// <summary>A lipid's grade has a fraction, which orders the classes that share a formula.</summary>
    public float FineGrade { get; private init; }

    /// <summary>
    /// The grade as a prior weight among the isomers of one formula. It gives way to the user's priors where those differ between the
    /// isomers, and a flat prior ignores it. It never weighs one formula against another.
    /// </summary>
    public double Commonness => Math.Pow(3, Grade);

    /// <summary>The name as its database spells it, where <see cref="Name"/> has become a lipid's sum composition.</summary>
    public string ListedName
    {
        get => field ?? Name;
        private init;
    }

    /// <summary>
    /// With its grade, and a lipid under its sum composition, since no mass tells its chains. One with a library time keeps its name.
    /// </summary>
    public Compound Recognised()
    {
        // The twin of a decoy check has another formula, but must keep its place among its isomers.
        if (Grade > 0)
            return this;
        if (SumComposition.Of(Name, Formula) is not { } lipid)
            return BuiltInLibrary.GradeOf(Name, Formula) is > 0 and var grade ? this with { Grade = grade } : this;
        return this with
        {
            Name = RtSeconds > 0 || lipid.Class.HasTrivialNames ? Name : lipid.ToString(),
            ListedName = ListedName,
            FineGrade = (float)CommonLipids.Grades.GetValueOrDefault(lipid),
        };
    }
}

/// <summary>The compounds that share a formula, which no mass tells apart. The commonest comes first.</summary>
internal sealed record Candidate(Formula Formula, Compound[] Compounds)
{
    /// <param name="isomers">As their databases list them.</param>
    public static Candidate Of(Compound[] isomers) =>
        new(isomers[0].Formula, isomers is [var only] ? [only.Recognised()] : CommonestFirst(isomers.Select(one => one.Recognised())));

    /// <summary>Where neither the user nor the grade decides, the shorter name does: familiar compounds have trivial names.</summary>
    private static Compound[] CommonestFirst(IEnumerable<Compound> isomers) =>
        [
            .. isomers
                .OrderByDescending(compound => compound.Prior)
                .ThenByDescending(compound => compound.FineGrade)
                .ThenBy(compound => compound.Name == compound.Id ? int.MaxValue : compound.Name.Length)
                .ThenBy(compound => compound.Name, StringComparer.Ordinal),
        ];
}
