using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.FailureBiasing;
using ReliabilityDsl.Engine.Simulation.FirstFailure;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>Creates the experiment for the time point measures of independent components.</summary>
/// <param name="layout">The totals.</param>
/// <param name="measures">The measures.</param>
/// <param name="options">The options.</param>
/// <param name="isTooRare">Whether some level is too rare for plain runs, and failure biasing cannot give it.</param>
internal delegate TimePointExperiment ExperimentFactory(
    TimePointTotalsLayout layout, Measure[] measures, SimulationOptions options, bool isTooRare);

/// <summary>
/// The experiments that together give the rows of a query. Failure biasing gives the rows of the rare levels, and plain
/// runs give all others.
/// </summary>
internal sealed class ExperimentSet
{
    private readonly ResolvedQuery query;
    private readonly CompiledGateGraph graph;
    private readonly SimulationOptions options;
    private readonly RareEventPlanner rare;
    private readonly bool needsKernel;

    /// <param name="query">The query.</param>
    /// <param name="graph">The structure function.</param>
    /// <param name="options">The options. With a tuning, the choice is that of the shards.</param>
    /// <param name="createExperiment">Creates the time point experiment, unless the event kernel is needed.</param>
    /// <param name="samplesStates">Whether that experiment samples states, and so handles rare levels itself.</param>
    public ExperimentSet(
        ResolvedQuery query,
        CompiledGateGraph graph,
        SimulationOptions options,
        ExperimentFactory createExperiment,
        bool samplesStates)
    {
        this.query = query;
        this.graph = graph;
        this.options = options;
        Measures = [.. query.Requested.Measures.Distinct().Where(each => each.NotApplicableReason(query) is null)];
        needsKernel = query.System.DependencyGroups.Length > 0 || query.TimedEventCauses.Any();
        rare = new RareEventPlanner(query, graph, options);
        if (options.Tuning is { } tuning)
        {
            rare.Adopt(tuning.RareTargets);
        }
        else
        {
            // A horizon asks for plain time averages of that length, unless a relative precision asks for more.
            var isPlain = query.When.IsSteadyState && options is { Horizon: not null, RelativePrecision: null };
            var isSampled = samplesStates && !needsKernel && !query.When.IsOverPeriods;
            rare.Plan(Enum.GetValues<RareQuantity>().Skip(isPlain || isSampled ? 1 : 0));
        }

        var plain = Array.FindAll(Measures, HasPlainRows);
        if (Array.FindAll(plain, measure => !measure.UsesLifetimeFormula(query)) is [_, ..] timePointMeasures)
        {
            var isTooRare =
                rare.Targets.Exists(each => each is { Quantity: RareQuantity.Unavailability, Obstacle: { } });
            AddPlain(needsKernel
                ? DependentExperiment.Create(query, graph, timePointMeasures, options)
                : createExperiment(new TimePointTotalsLayout(query, graph), timePointMeasures, options, isTooRare));
        }

        AddLifetimeExperiments(Array.FindAll(plain, measure => measure.UsesLifetimeFormula(query)));
        All.AddRange(rare.Experiments);
    }

    /// <summary>The measures that apply to the query.</summary>
    public Measure[] Measures { get; }

    /// <summary>The plain time point experiment, the plain lifetime experiments, and then the rare targets.</summary>
    public List<MeasureExperiment> All { get; } = [];

    public RareTarget[] RareTargets => [.. rare.Targets];

    public T? Find<T>()
        where T : MeasureExperiment => All.OfType<T>().FirstOrDefault();

    /// <summary>Puts the results of the experiments into the order of the query.</summary>
    public IEnumerable<Result> Interleave(List<ExperimentOutcome> outcomes)
    {
        var byMeasure = outcomes.ConvertAll(outcome =>
            outcome.Results.Where(_ => outcome.Totals.Replications > 0).ToLookup(result => result.Measure));
        var plainCount = All.Count - rare.Experiments.Count;
        foreach (var measure in Measures)
        {
            var plain = new Queue<Result>(byMeasure.Take(plainCount).SelectMany(results => results[measure]));
            var others = byMeasure[plainCount..].ConvertAll(results => new Queue<Result>(results[measure]));
            foreach (var (key, timeIndex) in rare.Experiments.Count > 0 ? ListRows(measure) : [])
            {
                var index = FindRareExperiment(key, timeIndex);
                if ((index < 0 ? plain : others[index]).TryDequeue(out var result))
                {
                    yield return result;
                }
            }

            while (plain.TryDequeue(out var result))
            {
                yield return result;
            }
        }
    }

    private IEnumerable<(ResultKey Key, int TimeIndex)> ListRows(Measure measure)
    {
        var keys = query.ListKeys(measure);
        return Enumerable.Range(0, query.CountTimes(measure)).SelectMany(_ => keys, (time, key) => (key, time));
    }

    private int FindRareExperiment(ResultKey key, int timeIndex) =>
        rare.Experiments.FindIndex(each => each.Covers(key, timeIndex));

    private bool IsPlain(ResultKey key, int timeIndex) => FindRareExperiment(key, timeIndex) < 0;

    private bool HasPlainRows(Measure measure) =>
        rare.Experiments.Count == 0 || ListRows(measure).Any(row => IsPlain(row.Key, row.TimeIndex));

    private void AddPlain(MeasureExperiment experiment)
    {
        experiment.Selection = rare.Experiments.Count > 0 ? IsPlain : null;
        All.Add(experiment);
    }

    // A plain run for the mttf goes on until all its levels have failed, so it must not have the rare ones.
    private void AddLifetimeExperiments(Measure[] measures)
    {
        Rational[] levels = [.. query.Levels.Where((_, level) => IsPlain(new(Measure.Mttf) { Level = level }, 0))];
        if (measures.Contains(Measure.Mttf) && levels.Length < query.Levels.Length)
        {
            var common = new ResolvedQuery(query.System, query.Requested with { Levels = levels }, query.SystemValues);
            All.Add(CreateLifetimeExperiment(common, [Measure.Mttf]));
            measures = [.. measures.Where(measure => measure != Measure.Mttf)];
        }

        if (measures.Length > 0)
        {
            AddPlain(CreateLifetimeExperiment(query, measures));
        }
    }

    private CensoredExperiment CreateLifetimeExperiment(ResolvedQuery part, Measure[] measures)
    {
        var layout = new LifetimeTotalsLayout(part, graph, measures);
        return needsKernel
            ? new DependentLifetimeExperiment(layout, measures, options)
            : new LifetimeExperiment(layout, measures, new(query.System.Components, graph.Uses), options);
    }
}
