using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The measures, levels, components and times to compute. Nothing else is computed. An empty list selects the default.
/// This type is immutable.
/// </summary>
public sealed record Query
{
    /// <summary>Creates a query for these measures. With none, a few are chosen that suit the model.</summary>
    public Query(params Measure[] measures)
    {
        ArgumentNullException.ThrowIfNull(measures);
        Measures = [.. measures];
    }

    /// <summary>The measures, in the order in which their results are returned.</summary>
    public IReadOnlyList<Measure> Measures { get; init; }

    /// <summary>The levels of demand. The default is every value of the system above its lowest.</summary>
    public IReadOnlyList<Rational> Levels { get; init; } = [];

    /// <summary>
    /// The names of the components that get results. The default is all components. The name of an array stands for all
    /// its members. A crew, a stock, an event, a calendar or a storage can be named too.
    /// </summary>
    public IReadOnlyList<string> Components { get; init; } = [];

    /// <summary>
    /// The time points, in the model's time unit. They must not be negative. The default is the steady state.
    /// </summary>
    public IReadOnlyList<Rational> Times { get; init; } = [];

    /// <summary>
    /// The periods over which results are averaged, instead of <see cref="Times"/>. They may overlap.
    /// <see cref="Period.Split"/> gives one period after another.
    /// </summary>
    public IReadOnlyList<Period> Periods { get; init; } = [];

    /// <summary>
    /// Probabilities between 0 and 1. For each, a simulation over <see cref="Periods"/> adds that quantile of the
    /// system's measures over its runs.
    /// </summary>
    public IReadOnlyList<Rational> Quantiles { get; init; } = [];

    /// <summary>Two or more components for <see cref="Measure.Joint"/>. The default is all pairs.</summary>
    public IReadOnlyList<string> Joint { get; init; } = [];

    /// <summary>
    /// The maximum number of path, cut or critical vectors that are listed for each level. The default is 1,000, or 20
    /// in the overview of a structure.
    /// </summary>
    public int? MaxVectors { get; init; }

    /// <summary>The same as <see cref="MaxVectors"/>.</summary>
    public int? MostVectors { get => MaxVectors; init => MaxVectors = value; }

    /// <summary>
    /// Whether a transition in which several units fail counts for each of them, in <see cref="Measure.HellmichBerg"/>
    /// and <see cref="Measure.HellmichBergRate"/>.
    /// </summary>
    public bool CountsSimultaneousFailures { get; init; }

    /// <summary>
    /// The same as <see cref="CountsSimultaneousFailures"/>. It does not add common-cause failures to the model.
    /// </summary>
    public bool CommonCause { get => CountsSimultaneousFailures; init => CountsSimultaneousFailures = value; }

    /// <summary>The <see cref="Times"/> or the <see cref="Periods"/>, in the form that the engine uses.</summary>
    internal TimeSpecification When => (Times.Count, Periods.Count) switch
    {
        (0, 0) => TimeSpecification.SteadyState,
        (_, 0) => TimeSpecification.AtTimes([.. Times.Distinct().Order()]),
        (0, _) => TimeSpecification.OverPeriods([.. Periods.Distinct().OrderBy(period => (period.From, period.To))]),
        _ => throw new RequestException("ask for times (--at) or for periods (--over), but not for both"),
    };
}
