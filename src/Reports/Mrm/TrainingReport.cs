using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Mrm;

internal sealed record TrainingReport(MrmModel Model, Regularisation? Regularisation, LibraryReader Reader) : IReport
{
    public ReportPage Build(RunFacts run)
    {
        var libraries = Array.ConvertAll(Model.Polarities, part => part.Library);
        var common = libraries.SelectMany(library => library.Common).OrderByDescending(entry => entry.Structures).ToArray();
        var headlines = new Headlines([
            new Headline($"{Reader.Pool.SpectrumCount:N0}", "spectra used", $"{Reader.Skipped.Count:N0} skipped"),
            .. libraries.Select(library => new Headline($"{library.Ions.Length:N0}", $"{Words.Lower(library.Polarity)} ions")),
            new Headline($"{common.Length:N0}", "common products"),
        ]);
        var products = new Table("Common products", common.Length)
        {
            Caption = "F is a fragment and L a neutral loss, by nominal mass.",
            Columns = [Column.Text("Product", row => $"{common[row].Product}"), Column.Number("Structures", row => common[row].Structures)],
        };
        return run.StartReport(
                "MRM model",
                headlines,
                new Paragraph("To see how well the model predicts, run \"ionweave mrm evaluate\" on spectra of other compounds.")
            )
            .Section("Library", new Panels(Coverage(libraries, Model.BandEnergiesEv), Masses(libraries)), products)
            .Section("Regularisation", Regularisation is null ? null : Validation(Regularisation))
            .Section("Methods", run.MethodsSection(MrmMethods.Of(Model, run.Version)));
    }

    private static Plot Coverage(IonLibrary[] libraries, double[] energiesEv) =>
        new(
            "Ions measured in each energy band",
            new Axis("") { Categories = Rows.Texts(Protocol.Bands, band => $"{((EnergyBand)band).Name()} ({energiesEv[band]} eV)") },
            "Ions",
            libraries.Select(library =>
                Series.Bars($"{library.Polarity}", Rows.Numbers(Protocol.Bands, band => library.Ions.Count(ion => ion.IsMeasured(band))))
            )
        );

    private static Plot Masses(IonLibrary[] libraries) =>
        new(
            "Precursors",
            "m/z",
            "Ions",
            Series.Histogram("", [.. libraries.SelectMany(library => library.Ions).Select(ion => ion.PrecursorMz)])
        );

    private static Plot Validation(Regularisation regularisation) =>
        new(
            "Cross-validation",
            new Axis("C", IsLog: true),
            "Mean AUC",
            Series.Line("", FragPredTraining.Costs, regularisation.ValidationAucs)
        )
        {
            Guides = [Guide.Vertical(regularisation.Cost, "chosen")],
        };
}
