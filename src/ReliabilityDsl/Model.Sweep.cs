using ReliabilityDsl.Asking;

namespace ReliabilityDsl;

public sealed partial class Model
{
    /// <summary>Computes these measures, or with none a short choice, at each value of one <c>param</c>.</summary>
    public ParameterSweep Sweep(Variation variation, params Measure[] measures) => Sweep([variation], new Query(measures));

    /// <summary>
    /// Computes what the query asks for at every combination of the values, the last <c>param</c> changing fastest. The options' limits
    /// hold for each point alone.
    /// </summary>
    /// <exception cref="InvalidModelException">The model is wrong at one of the points, which the message names.</exception>
    public ParameterSweep Sweep(
        IEnumerable<Variation> variations, Query query, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(variations);
        ArgumentNullException.ThrowIfNull(query);
        var points = new SweepPoints(this, [.. variations]);
        return new Sweeper(this, points, query, options ?? new AnalysisOptions(), new Watch(null, cancellation)).Run();
    }

    /// <summary>The same model with other values of several <c>param</c>s at once, since it may be wrong with just some of them.</summary>
    internal Model With(IReadOnlyDictionary<string, Rational> values)
    {
        var settings = new Dictionary<string, string>(options.Set);
        foreach (var (parameter, value) in values)
        {
            settings[parameter] = value.ToString();
        }

        return Of(Source!, options with { Set = settings });
    }
}
