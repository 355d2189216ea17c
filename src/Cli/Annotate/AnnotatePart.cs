using System.CommandLine;
using Ionweave.Chemistry;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Inference.Data;

namespace Ionweave.Cli.Annotate;

/// <summary>
/// One concern of <c>annotate</c>, from its flags to its files. A part serves one run, and keeps what it needs between
/// the steps, which stand here in the order of their calls.
/// </summary>
internal abstract class AnnotatePart
{
    public virtual IEnumerable<Option> Flags => [];

    /// <summary>Whether the part only adds to the results, and so has no place in a convergence study.</summary>
    public virtual bool IsOutput => false;

    /// <summary>Every file that the part may write, under any settings.</summary>
    public virtual IEnumerable<string> FileNames => [];

    /// <summary>Reads and checks the part's flags.</summary>
    public virtual AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings) => settings;

    /// <summary>Reads the part's files into the frame's inputs. The folder is not claimed yet.</summary>
    public virtual void Read(AnnotateRequest request, JobFrame frame) { }

    /// <summary>The flags that the results depend on, other than files.</summary>
    public virtual IEnumerable<Setting> Settings(AnnotateRequest request) => [];

    /// <summary>Adds to the database or changes it, before it is grouped by formula.</summary>
    public virtual Task<List<Compound>> ChooseCompoundsAsync(
        AnnotateRequest request,
        Peaks peaks,
        IonType[] ions,
        List<Compound> compounds,
        JobFrame frame
    ) => Task.FromResult(compounds);

    /// <summary>Adds evidence to the study.</summary>
    public virtual Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame) => Task.FromResult(inputs.Study);

    /// <summary>Adds files, details and summary lines to the result.</summary>
    public virtual Task FinishAsync(AnnotateResult result, JobFrame frame) => Task.CompletedTask;
}
