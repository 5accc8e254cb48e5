using System.Collections.ObjectModel;
using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// The points of a sweep: every combination of the values of some parameters, and of the rows of a table of points.
/// They are numbered so that the last parameter changes fastest, and the row of the table slowest.
/// </summary>
internal sealed class SweepGrid
{
    public const int MaxPoints = 1_000_000;

    // For each parameter, the number of points from one of its values to the next.
    private readonly int[] strides;
    private readonly IReadOnlyList<Rational>[] values;

    /// <exception cref="RequestException">A name is not a parameter of the model, or occurs twice.</exception>
    public SweepGrid(Model model, Variation[] variations, PointColumn[]? points = null)
    {
        Variations = variations;
        Points = points ?? [];
        Names = [.. Points.Select(column => column.Parameter), .. variations.Select(variation => variation.Parameter)];
        values = [.. Points.Select(column => column.Values), .. variations.Select(variation => variation.Values)];
        Array.ForEach(Names, name => RequireParameter(model, name));
        if (Names.Length == 0 || Names.Distinct().Count() < Names.Length)
        {
            throw new RequestException(
                "a sweep varies one or more params, and names each once; put all values of a param in one list");
        }

        ChangesStructure = Array.Exists(
            model.Declarations.Parameters, parameter => parameter.IsStructural && Names.Contains(parameter.Name));
        strides = new int[Names.Length];
        Count = 1;
        for (var i = Names.Length - 1; i >= 0; i--)
        {
            strides[i] = Count;
            if ((long)Count * CountChoices(i) > MaxPoints)
            {
                throw new LimitException(string.Create(
                    CultureInfo.InvariantCulture, $"the sweep exceeds the limit of {MaxPoints:N0} points"));
            }

            Count *= CountChoices(i);
        }
    }

    public Variation[] Variations { get; }

    /// <summary>The columns of the table of points. There are none without a table.</summary>
    public PointColumn[] Points { get; }

    /// <summary>The names of the parameters.</summary>
    public string[] Names { get; }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    /// <summary>Whether a varied parameter affects the components or the structure function.</summary>
    public bool ChangesStructure { get; }

    public static void RequireParameter(Model model, string name)
    {
        if (model.Declarations.Parameters.Length == 0)
        {
            throw new RequestException(
                $"the model has no params, so '{name}' cannot be varied; declare it like this: param {name} = 1");
        }

        if (!Array.Exists(model.Declarations.Parameters, parameter => parameter.Name == name))
        {
            throw RequestException.UnknownName("param", name, [.. model.Parameters.Keys]);
        }
    }

    public IReadOnlyDictionary<string, Rational> ParameterValuesAt(int point)
    {
        var entries = Names.Select((name, i) => KeyValuePair.Create(name, ValueAt(point, i)));
        return new ReadOnlyDictionary<string, Rational>(new OrderedDictionary<string, Rational>(entries));
    }

    /// <summary>Returns the value of the parameter with this index in <see cref="Names"/>.</summary>
    public Rational ValueAt(int point, int parameter) => values[parameter][ValueIndex(point, parameter)];

    /// <summary>Returns a text such as "life = 2000, pumps = 3".</summary>
    public string Describe(int point) => string.Join(
        ", ", ParameterValuesAt(point).Select(entry => $"{entry.Key} = {NumberFormat.Format(entry.Value)}"));

    /// <summary>
    /// Returns all points in groups that have the same values of the chosen parameters, and the size of each group.
    /// </summary>
    public (int[] Points, int GroupSize) GroupBy(Func<string, bool> isChosen)
    {
        int[] chosen = [.. Enumerable.Range(0, Names.Length).Where(i => isChosen(Names[i]))];

        // The columns of the table change together, so the first one stands for all.
        chosen = [.. chosen.Select(i => i < Points.Length ? 0 : i).Distinct()];
        int[] points =
            [.. Enumerable.Range(0, Count).OrderBy(point => chosen.Sum(i => ValueIndex(point, i) * strides[i]))];
        return (points, chosen.Aggregate(Count, (size, i) => size / values[i].Count));
    }

    // A further column of the table adds no combinations.
    private int CountChoices(int parameter) => parameter > 0 && parameter < Points.Length ? 1 : values[parameter].Count;

    private int ValueIndex(int point, int parameter) => point / strides[parameter] % values[parameter].Count;
}

/// <summary>The values of one parameter in a table of points, one for each row.</summary>
internal sealed record PointColumn(string Parameter, Rational[] Values)
{
    /// <exception cref="RequestException">There is no point, or the points name different parameters.</exception>
    public static PointColumn[] FromPoints(IReadOnlyDictionary<string, Rational>[] points) =>
        points is [{ } first, ..]
        && points.All(point => point?.Count == first.Count && first.Keys.All(point.ContainsKey))
            ? [.. first.Keys.Select(name => new PointColumn(name, Array.ConvertAll(points, point => point[name])))]
            : throw new RequestException("a sweep needs one or more points, which all give values to the same params");
}
