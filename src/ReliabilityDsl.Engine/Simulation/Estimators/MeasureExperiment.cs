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

    protected ResolvedQuery Query => query;

    /// <summary>Returns the results, from the sums of each group of replications.</summary>
    public abstract List<Result> Estimate(double[][] sums);

    /// <summary>Returns the notes that must be shown with the results.</summary>
    public virtual IEnumerable<string> CreateNotes(double[][] sums) => [];

    /// <summary>Returns the warnings that must be shown with the results, apart from those of single rows.</summary>
    public virtual IEnumerable<string> CreateWarnings(double[][] sums) => [];

    /// <summary>Returns the results with the standard errors that a requested precision applies to.</summary>
    public virtual IEnumerable<Result> SelectImprovable(List<Result> results, double[][] sums, double precision) =>
        results;

    /// <summary>Whether a component, or another cause of failures, cannot change φ.</summary>
    protected virtual bool IsUnused(int component) => !graph.Uses(component);

    /// <param name="jackknife">The jackknife through which the formula reads its averages.</param>
    /// <param name="formula">Gives the value of a result from its key and its time index.</param>
    protected List<Result> EstimateAll(Jackknife jackknife, Func<ResultKey, int, double> formula)
    {
        Result EstimateOne(ResultKey key, int timeIndex)
        {
            // The conditional values of a component that φ does not use are equal to the unconditional values.
            var isUnused = key.Component >= 0 && IsUnused(key.Component);
            var estimate = jackknife.Estimate(() => formula(key, timeIndex), isUnitRatioExact: isUnused);
            return query.CreateResult(key, timeIndex, estimate.Value, Method.Simulated) with
            {
                StandardError = estimate.StandardError,
                IsBound = estimate.IsBound,
                Note = estimate.Warning,
                SkewnessScale = estimate.SkewnessScale,
                DegreesOfFreedom = jackknife.DegreesOfFreedom,
            };
        }

        var results = new List<Result>();
        foreach (var measure in measures)
        {
            var keys = query.ListKeys(measure);
            for (var timeIndex = 0; timeIndex < query.CountTimes(measure); timeIndex++)
            {
                results.AddRange(keys.Select(key => EstimateOne(key, timeIndex)));
            }
        }

        return results;
    }
}
