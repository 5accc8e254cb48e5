using System.Collections.ObjectModel;
using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// The points of a sweep: every combination of the values of some parameters. They are numbered so that the last
/// parameter changes fastest.
/// </summary>
internal sealed class SweepGrid
{
    public const int MaxPoints = 1_000_000;

    // For each parameter, the number of points from one of its values to the next.
    private readonly int[] strides;

    /// <exception cref="RequestException">A name is not a parameter of the model, or occurs twice.</exception>
    public SweepGrid(Model model, Variation[] variations)
    {
        Variations = variations;
        Names = Array.ConvertAll(variations, variation => variation.Parameter);
        Array.ForEach(Names, name => RequireParameter(model, name));
        if (Names.Length == 0 || Names.Distinct().Count() < Names.Length)
        {
            throw new RequestException(
                "a sweep varies one or more params, and names each once; put all values of a param in one list");
        }

        strides = new int[variations.Length];
        Count = 1;
        for (var i = variations.Length - 1; i >= 0; i--)
        {
            strides[i] = Count;
            if ((long)Count * variations[i].Values.Count > MaxPoints)
            {
                throw new LimitException(string.Create(
                    CultureInfo.InvariantCulture, $"the sweep exceeds the limit of {MaxPoints:N0} points"));
            }

            Count *= variations[i].Values.Count;
        }
    }

    public Variation[] Variations { get; }

    /// <summary>The names of the parameters.</summary>
    public string[] Names { get; }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    public static void RequireParameter(Model model, string name)
    {
        if (model.Parameters.Count == 0)
        {
            throw new RequestException(
                $"the model has no params, so '{name}' cannot be varied; declare it like this: param {name} = 1");
        }

        if (!model.Parameters.ContainsKey(name))
        {
            throw RequestException.UnknownName("param", name, [.. model.Parameters.Keys]);
        }
    }

    public IReadOnlyDictionary<string, Rational> ParameterValuesAt(int point)
    {
        var values = Names.Select((name, i) => KeyValuePair.Create(name, Variations[i].Values[ValueIndex(point, i)]));
        return new ReadOnlyDictionary<string, Rational>(new OrderedDictionary<string, Rational>(values));
    }

    /// <summary>Returns a text such as "life = 2000, pumps = 3".</summary>
    public string Describe(int point) => string.Join(
        ", ", ParameterValuesAt(point).Select(entry => $"{entry.Key} = {NumberFormat.Format(entry.Value)}"));

    /// <summary>
    /// Returns all points in groups that have the same values of the chosen parameters, and the size of each group.
    /// </summary>
    public (int[] Points, int GroupSize) GroupBy(Func<string, bool> isChosen)
    {
        int[] chosen = [.. Enumerable.Range(0, Names.Length).Where(i => isChosen(Names[i]))];
        int[] points =
            [.. Enumerable.Range(0, Count).OrderBy(point => chosen.Sum(i => ValueIndex(point, i) * strides[i]))];
        return (points, chosen.Aggregate(Count, (size, i) => size / Variations[i].Values.Count));
    }

    private int ValueIndex(int point, int parameter) => point / strides[parameter] % Variations[parameter].Values.Count;
}
