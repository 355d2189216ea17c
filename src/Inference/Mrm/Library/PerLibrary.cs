using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Mrm.Library;

/// <summary>
/// What is worked out from a library alone, kept while the library lives. The tasks of one process share their input, and so
/// build these tables once; a model file need not hold them.
/// </summary>
internal sealed class PerLibrary<T>(Func<IonLibrary, T> build)
{
    private readonly ConditionalWeakTable<IonLibrary, Lazy<T>> built = [];

    public T For(IonLibrary library) => built.GetValue(library, key => new Lazy<T>(() => build(key))).Value;
}
