using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Models;

/// <summary>Makes a study of a table. Under the joint model, what the user did not give is found from the table itself.</summary>
/// <param name="Peaks">With any mass offset taken out.</param>
/// <param name="Calibration">Null if none was looked for.</param>
/// <param name="Ions">Null for the default.</param>
internal sealed record StudySetup(
    Peaks Peaks,
    MassCalibration? Calibration,
    IonType[]? Ions,
    Polarity Polarity,
    AnnotationSettings Settings
)
{
    public double WindowPpm => Calibration?.WindowPpm ?? Settings.WindowPpm;

    /// <param name="listed">The masses of the database, which join common metabolites and contaminants as calibrants.</param>
    public static StudySetup Of(Peaks peaks, IonType[]? ions, Polarity polarity, AnnotationSettings settings, IEnumerable<double> listed)
    {
        var expected = ions ?? IonList.Default(polarity);
        var calibration =
            settings is { Model: ModelKind.Joint, IsWindowGiven: false } && !settings.Without.HasFlag(ModelParts.Calibration)
                ? OffsetSearch.Find(
                    peaks,
                    expected[IonList.Principal(expected)].Adduct,
                    CommonMetabolites
                        .Formulas.Concat(Contaminants.All.Select(one => one.Formula))
                        .Select(formula => formula.MonoisotopicMass),
                    listed
                )
                : null;
        return new StudySetup(calibration?.Apply(peaks) ?? peaks, calibration, ions, polarity, settings);
    }

    public Study Build(CandidateTable candidates)
    {
        var study = Study.Of(Peaks, candidates, Ions ?? IonList.Default(Polarity), WindowPpm, Settings.Resolution, Settings.FlatPrior);
        var surveys = Ions is null && Settings.Model == ModelKind.Joint && !Settings.Without.HasFlag(ModelParts.IonSurvey);
        return study with
        {
            Ions = surveys ? IonSurvey.Choose(Peaks, study.Instrument, Polarity) : study.Ions,
            Calibration = Calibration,
            Without = Settings.Without,
        };
    }
}
