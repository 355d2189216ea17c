namespace Ionweave.Chemistry.Structures;

/// <summary>
/// Finds a query graph inside molecules by backtracking. Atoms match by element and aromaticity, and by charge if the query's
/// has one; bonds match by order. Hydrogens do not count, and the molecule may have further bonds between the matched atoms.
/// </summary>
internal sealed class Substructure
{
    private readonly Molecule query;

    /// <summary>The query's atoms, each after a neighbour of it unless it starts a component.</summary>
    private readonly List<(int Atom, int Anchor)> order = [];

    public Substructure(Molecule query)
    {
        this.query = query;
        var isPlaced = new bool[query.Atoms.Length];

        // Heteroatoms first: they have few places to go.
        foreach (var root in Enumerable.Range(0, isPlaced.Length).OrderBy(a => query.Atoms[a].Symbol == "C"))
            Place(root, -1);

        void Place(int atom, int anchor)
        {
            if (isPlaced[atom])
                return;
            isPlaced[atom] = true;
            order.Add((atom, anchor));
            foreach (var next in query.Neighbours[atom])
                Place(next.Atom, atom);
        }
    }

    public bool IsIn(Molecule target)
    {
        if (query.Atoms.Length > target.Atoms.Length || query.Bonds.Length > target.Bonds.Length)
            return false;
        var images = new int[query.Atoms.Length];
        Array.Fill(images, -1);
        return Extend(target, images, 0);
    }

    private bool Extend(Molecule target, int[] images, int placed)
    {
        if (placed == order.Count)
            return true;
        var (atom, anchor) = order[placed];
        var around = anchor < 0 ? null : target.Neighbours[images[anchor]];
        for (var i = 0; i < (around?.Length ?? target.Atoms.Length); i++)
        {
            var image = around?[i].Atom ?? i;
            if (!Fits(target, images, atom, image))
                continue;
            images[atom] = image;
            if (Extend(target, images, placed + 1))
                return true;
            images[atom] = -1;
        }

        return false;
    }

    private bool Fits(Molecule target, int[] images, int atom, int image)
    {
        var wanted = query.Atoms[atom];
        var found = target.Atoms[image];
        if (
            wanted.Element != found.Element
            || wanted.IsAromatic != found.IsAromatic
            || (wanted.Charge != 0 && wanted.Charge != found.Charge)
        )
        {
            return false;
        }
        if (query.Neighbours[atom].Length > target.Neighbours[image].Length || images.Contains(image))
            return false;
        foreach (var (other, bond) in query.Neighbours[atom])
        {
            if (images[other] >= 0 && OrderBetween(target, image, images[other]) != query.Bonds[bond].Order)
                return false;
        }

        return true;
    }

    private static BondOrder? OrderBetween(Molecule molecule, int atom, int other)
    {
        foreach (var next in molecule.Neighbours[atom])
        {
            if (next.Atom == other)
                return molecule.Bonds[next.Bond].Order;
        }

        return null;
    }
}
