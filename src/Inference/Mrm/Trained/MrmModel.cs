using Ionweave.Chemistry;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Pooled;

namespace Ionweave.Inference.Mrm.Trained;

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
