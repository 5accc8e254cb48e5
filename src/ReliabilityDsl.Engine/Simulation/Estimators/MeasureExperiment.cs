using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>An experiment whose totals give estimates of some measures of a system.</summary>
internal abstract class MeasureExperiment(ResolvedQuery query, CompiledGateGraph graph, Measure[] measures) : Experiment
{
    /// <summary>A rough estimate of the fixed cost of one replication or one observation.</summary>
    public const int OverheadSteps = 10;

    public override int SamplesPerReplication => HistoryKeys.Length * query.When.Count;

    /// <summary>Selects the rows that it gives, by their keys and time indices. If it is null, it gives all.</summary>
    public Func<ResultKey, int, bool>? Selection { get; set; }

    protected ResolvedQuery Query => query;

    // The rows of one period that get quantiles.
    private ResultKey[] HistoryKeys => field ??= query.Requested.Quantiles.Length == 0
        ? []
        : [.. measures.Where(measure => measure.HasQuantiles).SelectMany(query.ListKeys)];

    public override void AddSamples(double[] totals, List<double> samples)
    {
        for (var period = 0; period < query.When.Count; period++)
        {
            var history = ReadHistory(totals, period);
            foreach (var key in HistoryKeys)
            {
                samples.Add(key.Measure.SystemFormula!(history, key));
            }
        }
    }

    /// <summary>Returns the results of <see cref="Estimate"/>, followed by the requested quantiles.</summary>
    public List<Result> EstimateWithQuantiles(GroupTotals totals)
    {
        var results = Estimate(totals.Sums);
        for (var index = 0; index < SamplesPerReplication; index++)
        {
            var (period, keyIndex) = Math.DivRem(index, HistoryKeys.Length);
            var sorted = totals.SortSamples(index, SamplesPerReplication);
            foreach (var quantile in query.Requested.Quantiles)
            {
                var estimate = SampleQuantile.Estimate(sorted, quantile);
                var result = CreateResult(HistoryKeys[keyIndex], period, estimate, sorted.Length - 1);
                results.Add(result with { Quantile = quantile });
            }
        }

        return results;
    }

    /// <summary>Returns the results, from the sums of each group of replications.</summary>
    public abstract List<Result> Estimate(double[][] sums);

    /// <summary>Returns the notes that must be shown with the results.</summary>
    public virtual IEnumerable<string> CreateNotes(double[][] sums) => [];

    /// <summary>Returns the warnings that must be shown with the results, apart from those of single rows.</summary>
    public virtual IEnumerable<string> CreateWarnings(double[][] sums) => [];

    /// <summary>Returns the results with the standard errors that a requested precision applies to.</summary>
    public virtual IEnumerable<Result> SelectImprovable(List<Result> results, double[][] sums, PrecisionGoal goal) =>
        results;

    /// <summary>Whether a component, or another cause of failures, cannot change φ.</summary>
    protected virtual bool IsUnused(int component) =>
        component >= query.System.Components.Length || !graph.Uses(component);

    /// <summary>Returns the quantities of the system over a period, from the totals of one replication.</summary>
    protected virtual SystemQuantities ReadHistory(double[] totals, int period) =>
        throw new ModelException("this simulation gives no quantiles");

    /// <param name="jackknife">The jackknife through which the formula reads its averages.</param>
    /// <param name="formula">Gives the value of a result from its key and its time index.</param>
    protected List<Result> EstimateAll(Jackknife jackknife, Func<ResultKey, int, double> formula)
    {
        Result EstimateOne(ResultKey key, int timeIndex)
        {
            // The conditional values of a component that φ does not use are equal to the unconditional values.
            var isUnused = key.Component >= 0 && IsUnused(key.Component);
            var estimate = jackknife.Estimate(() => formula(key, timeIndex), isUnitRatioExact: isUnused);
            return CreateResult(key, timeIndex, estimate, jackknife.DegreesOfFreedom);
        }

        var results = new List<Result>();
        foreach (var measure in measures)
        {
            var keys = query.ListKeys(measure);
            for (var timeIndex = 0; timeIndex < query.CountTimes(measure); timeIndex++)
            {
                results.AddRange(keys
                    .Where(key => Selection?.Invoke(key, timeIndex) != false)
                    .Select(key => EstimateOne(key, timeIndex)));
            }
        }

        return results;
    }

    private Result CreateResult(ResultKey key, int timeIndex, StatisticalEstimate estimate, int degreesOfFreedom) =>
        query.CreateResult(key, timeIndex, estimate.Value, Method.Simulated) with
        {
            StandardError = estimate.StandardError,
            IsBound = estimate.IsBound,
            Note = estimate.Warning,
            SkewnessScale = estimate.SkewnessScale,
            DegreesOfFreedom = degreesOfFreedom,
        };
}
