namespace Ionweave.Inference.Mrm;

/// <summary>The probability that one structure's ion shows a product.</summary>
internal delegate float Prediction(Product product);

/// <summary>It may keep scratch space, so each thread has its own.</summary>
internal interface IProductPredictor
{
    /// <summary>The products that it can predict for a precursor, one for each transition.</summary>
    Product[] Choices(int nominalPrecursor);

    Prediction Predict(Structure structure);
}
