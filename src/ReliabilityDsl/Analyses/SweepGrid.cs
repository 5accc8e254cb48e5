using System.Collections.ObjectModel;
using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Every combination of the values of some params, numbered so that the last param changes fastest.</summary>
internal sealed class SweepGrid
{
    public const int MaxPoints = 1_000_000;

    private readonly int[] strides;

    /// <exception cref="RequestException">A name is no param of the model, or comes twice.</exception>
    public SweepGrid(Model model, Variation[] variations)
    {
        (Variations, strides, Count) = (variations, new int[variations.Length], 1);
        Names = Array.ConvertAll(variations, variation => variation.Parameter);
        Array.ForEach(Names, name => RequireParameter(model, name));
        if (Names.Length == 0 || Names.Distinct().Count() < Names.Length)
        {
            throw new RequestException("a sweep varies one or more params, and names each once; put all values of one in a list");
        }

        for (var i = variations.Length - 1; i >= 0; i--)
        {
            strides[i] = Count;
            Count = (long)Count * variations[i].Values.Count is <= MaxPoints and var count
                ? (int)count
                : throw new LimitException(string.Create(CultureInfo.InvariantCulture, $"the sweep passes the limit of {MaxPoints:N0} points"));
        }
    }

    public Variation[] Variations { get; }

    public string[] Names { get; }

    public int Count { get; }

    public static void RequireParameter(Model model, string name)
    {
        if (!model.Parameters.ContainsKey(name))
        {
            throw model.Parameters.Count == 0
                ? new RequestException($"the model has no params, so '{name}' cannot be varied; declare it as in: param {name} = 1")
                : RequestException.UnknownName("param", name, [.. model.Parameters.Keys]);
        }
    }

    public IReadOnlyDictionary<string, Rational> ParameterValuesAt(int point) => new ReadOnlyDictionary<string, Rational>(
        new OrderedDictionary<string, Rational>(
            Names.Select((name, i) => KeyValuePair.Create(name, Variations[i].Values[Step(point, i)]))));

    /// <summary>Such as "life = 2000, pumps = 3".</summary>
    public string Describe(int point) => string.Join(", ", ParameterValuesAt(point).Select(entry => $"{entry.Key} = {NumberFormat.Format(entry.Value)}"));

    /// <summary>All points, with those that agree in the chosen params side by side, and how many agree each time.</summary>
    public (int[] Points, int GroupSize) GroupedBy(Func<string, bool> isChosen)
    {
        int[] chosen = [.. Enumerable.Range(0, Names.Length).Where(i => isChosen(Names[i]))];
        return (
            [.. Enumerable.Range(0, Count).OrderBy(point => chosen.Sum(i => Step(point, i) * strides[i]))],
            chosen.Aggregate(Count, (size, i) => size / Variations[i].Values.Count));
    }

    private int Step(int point, int variation) => point / strides[variation] % Variations[variation].Values.Count;
}
