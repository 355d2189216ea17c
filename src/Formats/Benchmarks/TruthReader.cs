using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Benchmarks;

/// <summary>Reads which formulas are right for which features: a table of <c>feature_id</c> and <c>formula</c>.</summary>
internal static class TruthReader
{
    /// <summary>By row of the feature table.</summary>
    public static Dictionary<int, Formula[]> Read(InputFile file, FeatureFile features, IReadOnlySet<Formula> present)
    {
        using var table = DelimitedTable.Open(file, header =>
            header.Has("featureid") && header.Has("formula")
                ? null
                : "the truth needs the columns \"feature_id\" and \"formula\". Name them so."
        );
        var idColumn = table.Header.Find("featureid");
        var formulaColumn = table.Header.Find("formula");
        var rowOfId = FeatureIds.Places(features.Table.Ids, features.RespeltIds);
        var labels = new List<(int Row, Formula Formula)>();
        var hasRoles = table.Header.Has("role");
        var unlisted = 0;
        while (table.MoveNext())
        {
            table.RequireWholeRow();
            if (!rowOfId.TryGetValue(table[idColumn].ToString(), out var row))
            {
                throw table.Error(
                    $"the feature table has no feature {InputException.Quote(table[idColumn])}. Use the truth that belongs to this table."
                );
            }

            // A simulated cluster or side peak has a role, but no formula.
            if (hasRoles && table[formulaColumn].Length == 0)
                continue;
            var formula = Parse(table, formulaColumn);
            if (present.Contains(formula))
                labels.Add((row, formula));
            else
                unlisted++;
        }

        if (labels.Count == 0)
            throw new InputException($"{file.Path} gives no feature a formula of --present. Check that the files belong together.");
        if (unlisted > 0)
            file.Warnings.Add($"{file.Path}: {unlisted:N0} rows have formulas that --present lacks, and are not scored.");
        return labels.GroupBy(label => label.Row, label => label.Formula).ToDictionary(row => row.Key, row => row.ToArray());
    }

    private static Formula Parse(DelimitedTable table, int column)
    {
        try
        {
            return NeutralForm.Of(table[column].ToString());
        }
        catch (FormatException error)
        {
            throw table.Error(
                $"the formula {InputException.Quote(table[column])} cannot be read: {error.Message}. Write formulas like C6H12O6."
            );
        }
    }
}
