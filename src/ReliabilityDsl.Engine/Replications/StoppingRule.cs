using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Sequential sampling: the standard errors so far predict the number of replications that a precision needs. The
/// factors in this class were chosen by experience.
/// </summary>
/// <remarks>
/// A true value of 0 never has a relative precision, and no sample can tell it from a very small value. So the relative
/// limit is given up for an estimate that does not differ from 0 after a fixed amount of work. That decision is final,
/// or else each extension would find a still smaller value to wait for.
/// </remarks>
internal sealed class StoppingRule(Experiment experiment, PrecisionGoal goal)
{
    private const double MinGrowth = 1.15;
    private const double SafetyMargin = 1.05;

    // This growth is assumed where the standard error does not predict one reliably.
    private const double UncertainGrowth = 4;

    // A value differs from 0 if it is this many standard errors away. A count then has about ten observations.
    private const double SignificantErrors = 3;

    // The search for a value that differs from 0 ends at this multiple of the default number of replications.
    private const int SearchLength = 4;

    private readonly HashSet<int> givenUp = [];

    /// <summary>Predicts the number of replications that gives the estimates the precision.</summary>
    /// <param name="estimates">The estimates, in the same order in each call.</param>
    /// <param name="replications">The number of replications that they come from.</param>
    /// <returns>Null if no more replications are needed.</returns>
    /// <exception cref="LimitException">The replications would take too long.</exception>
    public double? PredictReplications(IEnumerable<StatisticalEstimate> estimates, long replications)
    {
        var searchGrowth = (double)SearchLength * experiment.DefaultReplications / replications;
        double growth = 0, certainGrowth = 0;
        foreach (var (index, estimate) in estimates.Index())
        {
            var tolerance = goal.Absolute ?? double.PositiveInfinity;
            if (MissesRelativeLimit(estimate) && !givenUp.Contains(index))
            {
                if (DiffersFromZero(estimate))
                {
                    tolerance = goal.ToleranceFor(estimate.Value);
                }
                else if (searchGrowth > 1)
                {
                    growth = Math.Max(growth, Math.Min(searchGrowth, SampleSize.MaxGrowth));
                }
                else
                {
                    givenUp.Add(index);
                }
            }

            if (double.IsFinite(estimate.Value) && estimate.StandardError > tolerance)
            {
                // A standard error falls as 1 / √n, and a bound falls as 1 / n.
                var ratio = estimate.StandardError / tolerance;
                var factor = estimate.IsBound ? ratio : ratio * ratio;
                growth = Math.Max(growth, double.IsInfinity(ratio) ? UncertainGrowth : factor);
                certainGrowth = Math.Max(certainGrowth, estimate.IsBound ? Math.Min(factor, UncertainGrowth) : factor);
            }
        }

        if (certainGrowth * replications * experiment.StepsPerReplication > SampleSize.MaxSteps)
        {
            throw SampleSize.WorkLimit($"{goal} needs about {growth * replications:G2} runs, which", "");
        }

        return growth == 0 ? null : Math.Ceiling(replications * Math.Max(SafetyMargin * growth, MinGrowth));
    }

    /// <summary>
    /// Whether there is a relative limit that the estimate does not meet. A few observations never meet it, because to
    /// stop at a lucky count would bias the value upwards.
    /// </summary>
    public bool MissesRelativeLimit(StatisticalEstimate estimate) =>
        goal.Relative is { } limit
        && estimate.StandardError > 0
        && (!DiffersFromZero(estimate) || estimate.StandardError > limit * Math.Abs(estimate.Value));

    private static bool DiffersFromZero(StatisticalEstimate estimate) =>
        Math.Abs(estimate.Value) > SignificantErrors * estimate.StandardError;
}
