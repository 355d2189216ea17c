using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Messages.Tasks;
using Ionweave.Tests.Inference.Mrm;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Mrm;

/// <summary>
/// The files in format-1 are models of the toy library, and what they predicted when they were written. Users keep their models,
/// so these files are never to be written again.
/// </summary>
public sealed class ModelFileTests
{
    private static readonly string Folder = Path.Combine(SharedData.Repository, "tests", "Formats", "Mrm", "format-1");

    [Theory]
    [InlineData("pooled")]
    [InlineData("fragpred")]
    public void Format1_StillGivesItsPredictions(string method)
    {
        var model = Stored(method);
        var predictor = model.For(Polarity.Positive).CreatePredictor();
        var rows = SharedData.Rows(Path.Combine(Folder, "predictions.tsv")).FindAll(row => row["method"] == method);
        Assert.Equal((method, 0.01), (Words.Lower(model.Method), model.Threshold));
        Assert.NotEmpty(rows);
        foreach (var row in rows)
        {
            Assert.Equal(
                1,
                predictor.Predict(Structure.Parse(row["smiles"]))(Product.Parse(row["product"]).Value) / row.Number("probability"),
                1e-3
            );
        }
    }

    [Fact]
    public void DamagedModel_IsRefusedWithACure()
    {
        var whole = ModelFile.Encode(Stored("fragpred"));
        Assert.Equal(whole, ModelFile.Encode(ModelFile.Read(new InputFile("m", whole))));
        Assert.Contains("not a model file", Refusal("Name: x"u8.ToArray()));
        Assert.Contains("model format 2", Refusal([.. whole[..12], 2, .. whole[13..]]));
        foreach (var place in new[] { 13, 20, 48, whole.Length / 2, whole.Length - 1 })
        {
            Assert.Contains("damaged or incomplete", Refusal(whole[..place]));
            Assert.Contains("train", Refusal([.. whole[..place], (byte)~whole[place], .. whole[(place + 1)..]]));
        }

        static string Refusal(byte[] bytes) => Assert.Throws<InputException>(() => ModelFile.Read(new InputFile("m", bytes))).Message;
    }

    [Fact]
    public void Tasks_SurviveTheWire()
    {
        var pooled = Stored("pooled").Polarities[0];
        var library = ToyLibrary.Pool(ToyLibrary.HeldOut);
        var product = Product.Parse("pos:mid:L18").Value;
        var precursors = Precursor.Group(CandidateReader.Read(ToyLibrary.File(ToyLibrary.Candidates)).Targets, Polarity.Positive)[..3];
        PayloadCheck.RoundTrips(
            MrmTasks.Types,
            (new FitNetwork(1, 0), library),
            (new CrossValidateCosts(product, 1), library),
            (new FitRegressions([product], 1, false), library),
            (new DesignPanels(precursors, new PanelSettings(4, false)), pooled),
            (new PredictTransitions([new MeasuredPrecursor(precursors[0], [product])]), Stored("fragpred").Polarities[0]),
            (new ScoreSubstructures(library), pooled)
        );
    }

    private static MrmModel Stored(string method) => ModelFile.Read(InputFile.Open(Path.Combine(Folder, $"{method}.model")));
}
