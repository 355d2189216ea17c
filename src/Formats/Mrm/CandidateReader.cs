using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;
using Ionweave.Formats.Text;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

internal sealed record CandidateList(Target[] Targets, List<SkippedEntry> Skipped);

/// <summary>Reads a table of structures. Only the SMILES column is required.</summary>
internal static class CandidateReader
{
    private static readonly string[] SmilesKeys = ["smiles", "isomericsmiles", "canonicalsmiles", "smilesstring", "connectivitysmiles"];

    public static CandidateList Read(InputFile file)
    {
        using var table = DelimitedTable.Open(file, header =>
            header.Find(SmilesKeys) < 0 ? "the candidates have no SMILES column. Name it \"smiles\"." : null
        );
        var smilesColumn = table.Header.Find(SmilesKeys);
        var idColumn = table.Header.Find("id", "structureid", "compoundid", "identifier", "accession", "hmdbid", "keggid", "cid");
        var nameColumn = table.Header.Find("name", "compoundname", "compound", "commonname", "title");
        var formulaColumn = table.Header.Find("formula", "molecularformula");
        var priorColumn = table.Header.Find("prior");
        var timeColumn = table.Header.Find("rtseconds");
        var targets = new List<Target>();
        var skipped = new List<SkippedEntry>();
        var firstOfId = new Dictionary<string, (string Smiles, int Line)>();
        var unlabelled = new List<int>();
        var contradicted = new List<int>();
        for (var row = 1; table.MoveNext(); row++)
        {
            var id = NumberStyle.IsMissing(table[idColumn]) ? $"{row}" : table[idColumn].ToString();
            var name = table[nameColumn].ToString();
            var smiles = table[smilesColumn].ToString();
            if (!firstOfId.TryAdd(id, (smiles, table.Line)) && firstOfId[id].Smiles != smiles)
            {
                throw table.Error(
                    $"the id {InputException.Quote(id)} is already used on line {firstOfId[id].Line}, for another structure. "
                        + "Make the ids unique."
                );
            }

            try
            {
                if (table.HasExtraCells)
                    throw new FormatException("too many cells: put names that hold the delimiter in quotes");
                if (firstOfId[id].Line != table.Line)
                    throw new FormatException($"a repeated row: see line {firstOfId[id].Line}");
                targets.Add(TargetOf(id, name, smiles));
            }
            catch (FormatException error)
            {
                skipped.Add(new SkippedEntry(file.Path, table.Line, id, name, smiles, error.Message));
            }
        }

        Warn(unlabelled, "the SMILES has isotope labels that the formula lacks, so the unlabelled compound was used");
        Warn(contradicted, "the formula is not that of the SMILES, so the SMILES was used");
        if (targets.Count > 0)
            return new CandidateList([.. targets], skipped);
        throw skipped is [var first, ..]
            ? first.AsError("no candidate can be used.")
            : new InputException($"{file.Path} has a header but no candidates. Add some.");

        Target TargetOf(string id, string name, string smiles)
        {
            if (NumberStyle.IsMissing(smiles))
                throw new FormatException("no structure: the row has no SMILES");
            var written = table[formulaColumn].ToString();
            var plain = SmilesParser.WithoutIsotopes(smiles);
            if (plain != smiles && IsFormulaOf(written, Structure.Parse(plain)))
            {
                unlabelled.Add(table.Line);
                smiles = plain;
            }

            var structure = Structure.Parse(smiles);
            if (!NumberStyle.IsMissing(written) && !IsFormulaOf(written, structure))
                contradicted.Add(table.Line);
            var prior = table.OptionalNumber(priorColumn) ?? 1;
            double[] times = table.OptionalNumber(timeColumn) is { } seconds ? [seconds] : [];
            return prior > 0
                ? new Target(id, name.Length > 0 ? name : id, smiles, structure.Molecule.Formula, structure.NeutralMass, prior, times)
                : throw new FormatException("a prior of 0");
        }

        void Warn(List<int> lines, string problem)
        {
            if (lines.Count > 0)
                file.Warnings.Add($"{file.Path}, line {lines[0]}{(lines.Count > 1 ? $" and {lines.Count - 1:N0} more" : "")}: {problem}.");
        }
    }

    private static bool IsFormulaOf(string written, Structure structure)
    {
        try
        {
            return written == structure.Molecule.Formula.ToString() || Formula.Parse(written).Equals(structure.Molecule.Formula);
        }
        catch (FormatException)
        {
            return false;
        }
    }
}
