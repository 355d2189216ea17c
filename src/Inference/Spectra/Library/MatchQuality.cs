using Ionweave.Inference.Data;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>What a score is worth. The figures come from MassBank's isomers, each compared with other laboratories' spectra.</summary>
internal static class MatchQuality
{
    /// <summary>The lead over the next isomer that an identification needs.</summary>
    public const double MinMargin = 0.1;

    // By maximum likelihood, with each isomer in turn left out of the library.
    private const double EvenScore = 0.5;
    private const double LogOddsPerScore = 4;
    private const double LogOddsPerMargin = 6;
    private const double FailedReferences = 0.01;

    /// <summary>
    /// A match that could identify a compound comes before a higher score on fewer fragments. No tie is left to a file's order.
    /// </summary>
    public static Comparer<LibraryHit> BestFirst { get; } =
        Comparer<LibraryHit>.Create(
            (a, b) =>
                (IsStrong(b), IsGood(b), b.Score, b.Fragments).CompareTo((IsStrong(a), IsGood(a), a.Score, a.Fragments))
                    is not 0
                        and var order
                    ? order
                : string.CompareOrdinal(a.Reference.Name, b.Reference.Name) is not 0 and var byName ? byName
                : string.CompareOrdinal(a.Reference.Id, b.Reference.Id)
        );

    /// <summary>Enough to suggest a structure, or a close relative of it.</summary>
    public static bool IsFair(LibraryHit hit) => hit is { Score: >= 0.6, Fragments: >= 2 };

    /// <summary>Enough to confirm a structure that elutes with its standard.</summary>
    public static bool IsGood(LibraryHit hit) => hit is { Score: >= 0.75, Fragments: >= 2, Reference.IsPredicted: false };

    /// <summary>Enough to identify a compound that most samples hold.</summary>
    public static bool IsStrong(LibraryHit hit) => IsGood(hit) && hit is { Score: >= 0.8, Fragments: >= 3 };

    /// <summary>
    /// Enough for any compound. When its own structure is absent, one spectrum in sixteen matches an isomer so well and so clearly.
    /// </summary>
    public static bool IsExcellent(LibraryHit hit) => IsStrong(hit) && hit.Score >= 0.9;

    /// <summary>Whether it speaks against its reference.</summary>
    public static bool IsPoor(LibraryHit hit) => hit.Score < EvenScore;

    /// <summary>
    /// For a structure with this score, against one without a reference. The best score says whether the library has the compound at all,
    /// and the gap to it which one it is.
    /// </summary>
    public static double LikelihoodRatio(double score, double bestScore) =>
        Math.Exp(LogOddsPerScore * (bestScore - EvenScore)) * (FailedReferences + Math.Exp(LogOddsPerMargin * (score - bestScore)));
}
