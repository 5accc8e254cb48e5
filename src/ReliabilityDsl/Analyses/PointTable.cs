using ReliabilityDsl.Language;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Analyses;

/// <summary>Reads the points of a sweep from a table whose columns are named after parameters.</summary>
internal static class PointTable
{
    /// <param name="model">The model.</param>
    /// <param name="path">The file, in any format that a model's <c>table</c> accepts.</param>
    /// <param name="warn">Receives the warnings of the reader, and one for the columns that are not used.</param>
    /// <exception cref="ModelException">The file or one of its cells is invalid.</exception>
    public static PointColumn[] Read(Model model, string path, Action<string> warn)
    {
        // The reader finds the header by the names that are wanted.
        var folder = new TableFolder(Environment.CurrentDirectory);
        string[] names = [.. model.Parameters.Keys];
        var headings = folder.Open(path, Array.ConvertAll(names, name => CreateUse(model, name))).Columns;
        var used = headings.Select((heading, index) => (Name: FindParameter(names, heading), Index: index))
            .Where(column => column.Name is not null)
            .ToArray();
        if (used.Length == 0)
        {
            var known = names.Length == 0 ? "the model has none" : $"they are {string.Join(", ", names)}";
            throw new RequestException($"no column of {path} is named after a param; {known}");
        }

        if (Array.Find(used, column => model.Overrides.ContainsKey(column.Name!)).Name is { } fixedName)
        {
            throw new RequestException($"{fixedName} is also given by --set");
        }

        var uses = Array.ConvertAll(used, column => CreateUse(model, headings[column.Index]));
        var table = folder.Open(path, uses);
        foreach (var warning in table.Warnings)
        {
            warn(warning);
        }

        string[] ignored = [.. headings.Where(heading => heading.Length > 0 && FindParameter(names, heading) is null)];
        if (ignored.Length > 0)
        {
            warn($"{path}: these columns are not named after a param, and are ignored: {string.Join(", ", ignored)}");
        }

        return table.RowCount > 0
            ? Array.ConvertAll(used, column => new PointColumn(column.Name!, ReadColumn(model, table, column.Index)))
            : throw new ModelException($"{path} has no rows");
    }

    private static ColumnUse CreateUse(Model model, string name)
    {
        var seconds = Vocabulary.units.Where(unit => unit.Plural == model.TimeUnit)
            .Sum(unit => unit.Seconds.ToDouble());
        return new(name, isKey: false, seconds, factor: 1);
    }

    private static string? FindParameter(string[] names, string heading) =>
        Array.Find(names, name => name == heading.Trim())
        ?? Array.Find(names, name => name.Equals(heading.Trim(), StringComparison.OrdinalIgnoreCase));

    private static Rational[] ReadColumn(Model model, ITable table, int column)
    {
        var heading = table.Columns[column];
        if (table.DescribeUnitMismatch(column, CreateUse(model, heading)) is not null)
        {
            throw new RequestException(
                $"the column {heading} has a unit that the model does not use; write plain numbers, with times and "
                + $"rates in {model.TimeUnit ?? "one unit"}");
        }

        return [.. Enumerable.Range(0, table.RowCount).Select(row => table.Number(row, column))];
    }
}
