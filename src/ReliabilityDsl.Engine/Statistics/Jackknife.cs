namespace ReliabilityDsl.Engine.Statistics;

/// <summary>The delete-a-group jackknife, which gives a standard error to any formula of simulated averages.</summary>
/// <remarks>
/// The first evaluation of the formula records the averages that it reads. The formula is then evaluated with each
/// group left out. This cannot show the error of an average that hardly varies between groups. So the formula is also
/// evaluated with such an average increased by the effect of one more observation.
/// </remarks>
internal sealed class Jackknife(int groupCount)
{
    /// <summary>An event counts as rare if it is observed fewer times than this. It is a rule of thumb.</summary>
    public const int MinObservations = 10;

    /// <summary>A relative difference up to this size is taken to be rounding error in a long sum.</summary>
    public const double RelativeRounding = 1e-11;

    // This limits the cost for a formula that reads many averages.
    private const int MaxPerturbations = 17;

    // A variance is not reliable if it comes from so few groups, out of many more. Both were chosen by experience.
    private const double MinEffectiveGroups = 2.5;
    private const int ManyGroups = 20;

    private readonly List<GroupedAverage> averages = [];
    private readonly double[] replicates = new double[groupCount];
    private int averageCount, nextAverage;
    private string? warning;

    public int DegreesOfFreedom => groupCount - 1;

    /// <summary>Whether this is the first evaluation of a formula. The others ignore the arguments of a read.</summary>
    public bool IsRecording { get; private set; }

    /// <summary>
    /// Returns an average to the formula of <see cref="Estimate"/>. The formula must read its averages in the same
    /// order in each evaluation.
    /// </summary>
    /// <param name="totalOfGroup">Gives the total of each group.</param>
    /// <param name="weights">The simulated time or the number of replications of each group.</param>
    /// <param name="oneObservation">The most that one observation of a new event would add to the average.</param>
    /// <param name="minAllowance">The allowance for unobserved events, even if the average is not rare.</param>
    public double ReadAverage(
        Func<int, double> totalOfGroup, double[] weights, double oneObservation, double minAllowance = 0)
    {
        if (IsRecording)
        {
            if (averageCount == averages.Count)
            {
                averages.Add(new GroupedAverage(groupCount));
            }

            averages[averageCount++].Load(totalOfGroup, weights, oneObservation, minAllowance);
        }

        // A formula that returned early at a zero reads more averages when that zero is perturbed.
        return nextAverage < averageCount ? averages[nextAverage++].CurrentValue : oneObservation;
    }

    /// <summary>Lets a formula say what the replications cannot show. Only a bound keeps the warning.</summary>
    public void WarnIfBound(string message) => warning ??= message;

    /// <param name="formula">A function of the values that <see cref="ReadAverage"/> returns.</param>
    /// <param name="isUnitRatioExact">Whether a ratio of two averages that equals 1 is known to be exactly 1.</param>
    public StatisticalEstimate Estimate(Func<double> formula, bool isUnitRatioExact)
    {
        warning = null;
        var estimate = EstimateWithError(formula, isUnitRatioExact);
        return estimate.IsBound ? estimate with { Warning = warning } : estimate;
    }

    private StatisticalEstimate EstimateWithError(Func<double> formula, bool isUnitRatioExact)
    {
        averageCount = 0;
        IsRecording = true;
        var value = Evaluate(formula);
        IsRecording = false;
        if (averageCount == 0 || (isUnitRatioExact && averageCount == 2 && value == 1))
        {
            return new(value, StandardError: 0);
        }

        var unknownError = new StatisticalEstimate(value, double.PositiveInfinity, IsBound: true);
        if (!double.IsFinite(value) || groupCount < 2)
        {
            return unknownError;
        }

        // Two averages may each vary well while the formula does not, as in a ratio that was 1 in every replication.
        var (error, skewnessScale, effectiveGroups) = LeaveOutEachGroup(formula);
        var isRare = error <= RelativeRounding * Math.Abs(value)
            || (effectiveGroups < MinEffectiveGroups && groupCount > ManyGroups);
        for (var i = 0; i < averageCount; i++)
        {
            averages[i].MayLackObservation |= isRare;
        }

        var allowance = AllowanceForUnobservedEvents(formula, value);
        var isBound = allowance > error
            || (allowance > 0 && (isRare || averages.Take(averageCount).Any(average => average.IsRare)));
        error = double.Hypot(error, allowance);
        return double.IsFinite(error) ? new(value, error, isBound, Math.Max(skewnessScale, allowance)) : unknownError;
    }

    private double Evaluate(Func<double> formula)
    {
        nextAverage = 0;
        return formula();
    }

    // With the deviations d of the replicates, the skewness scale is |Σd³| / Σd², and the effective number of groups
    // is (Σd²)² / Σd⁴. The deviations are scaled, so that their powers do not underflow.
    private (double Error, double SkewnessScale, double EffectiveGroups) LeaveOutEachGroup(Func<double> formula)
    {
        double meanOffset = 0, scale = 0;
        for (var group = 0; group < groupCount; group++)
        {
            for (var i = 0; i < averageCount; i++)
            {
                averages[i].LeaveOut(group);
            }

            replicates[group] = Evaluate(formula);
            meanOffset += (replicates[group] - replicates[0]) / groupCount;
            scale = Math.Max(scale, Math.Abs(replicates[group] - replicates[0]));
        }

        if (scale == 0)
        {
            return (0, 0, 0);
        }

        double squares = 0, cubes = 0, fourthPowers = 0;
        foreach (var replicate in replicates)
        {
            var deviation = (replicate - replicates[0] - meanOffset) / scale;
            var square = deviation * deviation;
            squares += square;
            cubes += square * deviation;
            fourthPowers += square * square;
        }

        var error = scale * Math.Sqrt(squares * (groupCount - 1) / groupCount);
        return (error, scale * Math.Abs(cubes) / squares, squares * squares / fourthPowers);
    }

    // The averages are perturbed one at a time, or several at a time if there are many. The last turn perturbs all of
    // them together, because a product of two zeros changes only then.
    private double AllowanceForUnobservedEvents(Func<double> formula, double value)
    {
        var allowance = 0.0;
        var turns = Math.Min(averageCount, MaxPerturbations);
        for (var turn = 0; turn <= turns; turn++)
        {
            var isPerturbed = false;
            for (var i = 0; i < averageCount; i++)
            {
                var perturbation = i % turns == turn || turn == turns ? averages[i].Allowance : 0;
                averages[i].CurrentValue = averages[i].Value + perturbation;
                isPerturbed |= perturbation != 0;
            }

            if (isPerturbed)
            {
                allowance = Math.Max(allowance, Math.Abs(Evaluate(formula) - value));
            }
        }

        return allowance;
    }
}
