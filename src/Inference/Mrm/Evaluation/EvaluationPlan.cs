using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm.Library;
using Ionweave.Inference.Mrm.Panels;
using Ionweave.Inference.Mrm.Trained;

namespace Ionweave.Inference.Mrm.Evaluation;

/// <summary>
/// Finds each measured ion among the candidates of its precursor, by id or else by structure, and adds those that are missing.
/// </summary>
internal sealed class EvaluationPlan
{
    private readonly List<(LibraryIon Ion, int Precursor, int Own)> places = [];

    public EvaluationPlan(IonLibrary[] measured, Target[] candidates)
    {
        Measured = measured;
        var precursors = new List<Precursor>();
        foreach (var library in measured)
        {
            var known = candidates.ToLookup(target => Protocol.BinOf(target.PrecursorMz(library.Polarity)));
            foreach (
                var bin in library
                    .Ions.Zip(library.Structures())
                    .GroupBy(entry => Protocol.BinOf(entry.First.PrecursorMz))
                    .OrderBy(bin => bin.Key)
            )
            {
                var targets = known[bin.Key].ToList();
                foreach (var (ion, structure) in bin)
                    places.Add((ion, precursors.Count, FindOrAdd(targets, ion, structure)));
                precursors.Add(new Precursor(library.Polarity, bin.Key, [.. targets]));
            }
        }

        Precursors = [.. precursors];
    }

    public IonLibrary[] Measured { get; }

    /// <summary>Only those with a measured ion. All of a precursor's candidates count as equally likely.</summary>
    public Precursor[] Precursors { get; }

    /// <summary>How many ions were not among the candidates.</summary>
    public int AddedIons { get; private set; }

    /// <summary>How many ions the model was trained on, which flatter it.</summary>
    public int CountTrainedOn(MrmModel model) =>
        Measured.Sum(library =>
            library.Structures().Select(KeyOf).Intersect(model.For(library.Polarity)!.Library.Structures().Select(KeyOf)).Count()
        );

    /// <param name="baselineAucs">For each of <see cref="Measured"/>, by common product.</param>
    public Scores Score(MrmModel model, DesignedPrecursor[] designs, double[][] baselineAucs)
    {
        var trials = places.ConvertAll(place => new Trial(place.Ion, designs[place.Precursor], place.Own));
        var products = Measured.SelectMany(
            (library, l) =>
            {
                Trial[] own = [.. trials.Where(trial => trial.Design.Precursor.Polarity == library.Polarity)];
                return model
                    .For(library.Polarity)!
                    .Library.Common.Select((common, p) => ProductScore.Of(common, p, own, baselineAucs[l][p]));
            }
        );
        return new Scores([.. products], [.. trials.Where(trial => trial.Ion.HasFragment)]);
    }

    private static ulong KeyOf(Structure structure) => AtomEnvironments.StructureKey(structure.Molecule);

    private int FindOrAdd(List<Target> targets, LibraryIon ion, Structure structure)
    {
        var formula = structure.Molecule.Formula;
        var own = targets.FindIndex(target => target.Id == ion.Id && target.Formula.Equals(formula));
        if (own < 0)
            own = targets.FindIndex(target => target.Formula.Equals(formula) && KeyOf(Structure.Parse(target.Smiles)) == KeyOf(structure));
        if (own >= 0)
            return own;
        AddedIons++;
        targets.Add(new Target(ion.Id, ion.Id, ion.Smiles, formula, structure.NeutralMass, 1, []));
        return targets.Count - 1;
    }
}
