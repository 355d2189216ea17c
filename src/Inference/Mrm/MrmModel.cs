using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Pooled;

namespace Ionweave.Inference.Mrm;

internal enum MrmMethod
{
    Pooled,
    FragPred,
}

/// <param name="Threshold">The share of a spectrum's intensity at which a fragment counts as present.</param>
/// <param name="BandEnergiesEv">The library's median collision energy in each band.</param>
internal sealed record MrmModel(MrmMethod Method, double Threshold, double[] BandEnergiesEv, PolarityModel[] Polarities)
{
    public PolarityModel? For(Polarity polarity) => Array.Find(Polarities, part => part.Library.Polarity == polarity);
}

/// <param name="Networks">For <c>pooled</c>; otherwise empty.</param>
/// <param name="Regressions">For <c>fragpred</c>, one for each common product; otherwise empty.</param>
internal sealed record PolarityModel(IonLibrary Library, Perceptron[] Networks, Regression[] Regressions)
{
    public IProductPredictor CreatePredictor() =>
        Networks.Length > 0 ? new PooledPredictor(Library, Networks) : new FragPredPredictor(Library, Regressions);
}

/// <summary>The probability that one structure's ion shows a product.</summary>
internal delegate float Prediction(Product product);

/// <summary>It may keep scratch space, so each thread has its own.</summary>
internal interface IProductPredictor
{
    /// <summary>The products that it can predict for a precursor, one for each transition.</summary>
    Product[] Choices(int nominalPrecursor);

    Prediction Predict(Structure structure);
}
