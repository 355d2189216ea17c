using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Formats.Mrm;

/// <summary>Which polarities of a spectral library can be trained on or scored, and what to say of the others.</summary>
internal static class LibraryChecks
{
    /// <summary>A polarity with too few structures is left out, as long as the other remains.</summary>
    public static IonLibrary[] Trainable(LibraryReader reader, MrmMethod kind, int minStructures, INotices notices)
    {
        IonLibrary[] all =
        [
            reader.Pool.ToLibrary(Polarity.Positive, minStructures),
            reader.Pool.ToLibrary(Polarity.Negative, minStructures),
        ];
        var enough = Array.FindAll(all, library =>
            kind == MrmMethod.Pooled ? library.Ions.Count(ion => ion.HasFragment) >= minStructures : library.Common.Length > 0
        );
        var need =
            kind == MrmMethod.Pooled ? $"{minStructures} structures with fragments" : $"a product that {minStructures} structures share";
        if (enough.Length == 0)
        {
            throw new InputException(
                $"The library is too small to train on: it has {all[0].Ions.Length:N0} positive "
                    + $"and {all[1].Ions.Length:N0} negative structures, and a polarity needs {need}. "
                    + (reader.Skipped.Count > 0 ? $"Skipped: {SkippedEntry.Summarise(reader.Skipped)}. " : "")
                    + "Add a public library such as MassBank, or lower --min-structures."
            );
        }

        if (kind == MrmMethod.FragPred && Array.Exists(enough, library => library.Ions.Length > FragPredTraining.MaxIons))
        {
            throw new InputException(
                $"The library is past fragpred's limit of {FragPredTraining.MaxIons:N0} structures in a polarity. "
                    + "Use --method pooled, or a part of it."
            );
        }

        foreach (var small in all.Except(enough).Where(library => library.Ions.Length > 0))
        {
            notices.Warn(
                $"The model leaves out {Words.Lower(small.Polarity)} mode, "
                    + $"which has {Words.Count(small.Ions.Length, "structure")} and needs {need}."
            );
        }

        return enough;
    }

    public static IonLibrary[] Covered(SpectrumPool pool, MrmModel model, INotices notices)
    {
        var measured = Enum.GetValues<Polarity>()
            .Select(polarity => pool.ToLibrary(polarity, int.MaxValue))
            .Where(library => library.Ions.Length > 0)
            .ToArray();
        foreach (var library in measured.Where(library => model.For(library.Polarity) is null))
        {
            var problem =
                $"The model has no {Words.Lower(library.Polarity)} mode, "
                + $"so {Words.Count(library.Ions.Length, "ion")} cannot be scored.";
            notices.Warn(measured.Length > 1 ? problem : throw new InputException($"{problem} Train it on spectra of that mode."));
        }

        return Array.FindAll(measured, library => model.For(library.Polarity) is not null);
    }
}
