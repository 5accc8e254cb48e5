using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

// Reads each kind of average through the jackknife, with the allowance for what the replications did not observe.
internal sealed partial class SimulatedSystemQuantities
{
    private readonly Dictionary<int, UnobservedOutput> unobservedByLevel = [];
    private readonly Dictionary<int, double> oneFailureByLevel = [];

    /// <summary>The amount that one independent observation adds to a probability.</summary>
    private double OneObservation => field > 0 ? field : field = limits.ObservationWeight / weights.Sum();

    // If a combination of long sojourns is too improbable to be observed, even an average that varies well may lack it.
    private double LongSojournAllowance =>
        limits.MinLongSojournProbability < Jackknife.MinObservations * OneObservation ? OneObservation : 0;

    private double ProbabilityAllowance => Math.Max(LongSojournAllowance, unobserved?.TimeFraction ?? 0);

    private UnobservedOutput UnobservedMean => field ??= AssessUnobservedOutput();

    private double OneObservationOf(AverageSubject subject) =>
        limits.Resolution?.OneObservation(subject) ?? OneObservation;

    // With importance sampling an average can vary well in one part of the states, and be unobserved in another.
    private double WeightedAllowance(AverageSubject subject) => limits.Resolution?.OneObservation(subject) ?? 0;

    // The clamp prevents rounding from making a probability, or a difference of two, larger than 1. With importance
    // sampling one group can truly exceed 1, and a clamp would be a bias.
    private double ReadProbability(AverageSubject subject, Func<int, double> total, double minAllowance = 0) =>
        jackknife.ReadAverage(
            limits.Resolution is null ? group => Math.Clamp(total(group), -weights[group], weights[group]) : total,
            weights,
            OneObservationOf(subject),
            Math.Max(Math.Max(ProbabilityAllowance, WeightedAllowance(subject)), minAllowance));

    // In single samples all outages weigh the same, so only a time average can lack a few long ones.
    private double ReadAtLevel(int level, Func<int, double> total)
    {
        if (unobserved is not null && !unobservedByLevel.ContainsKey(level))
        {
            var threshold = Query.Levels[level].ToDouble();
            unobservedByLevel[level] = UnobservedOutput.Assess(
                [.. weights.Select((weight, group) => DownWeight(group, level) / weight)],
                OneObservation,
                () => EstimateUnobservedMean?.Invoke(value => value < threshold ? 1 : 0, weights.Sum()) ?? 0);
        }

        var missed = unobservedByLevel.GetValueOrDefault(level, UnobservedOutput.None);
        return ReadProbability(new(level), total, AllowFor(missed));
    }

    private double AllowFor(UnobservedOutput missed)
    {
        if (missed.NeedsWarning)
        {
            jackknife.WarnIfBound(UnobservedOutput.Warning);
        }

        return missed.Allowance;
    }

    private double ReadOutput(AverageSubject subject, Func<int, double> total)
    {
        var allowance = Math.Max(ProbabilityAllowance * outputRange, AllowFor(UnobservedMean));
        var typicalChange = outputRange / Math.Max(Query.SystemValues.Length - 1, 1);
        allowance = Math.Max(allowance, WeightedAllowance(subject) * typicalChange) + layout.RoundingError;
        return jackknife.ReadAverage(total, weights, OneObservationOf(subject) * outputRange, allowance);
    }

    // The bounds of φ are used, because a pilot sample may not have found its extreme values.
    private UnobservedOutput AssessUnobservedOutput()
    {
        var bounds = layout.Graph.Structure.Root.Bounds;
        var maxRange = (bounds?.High - bounds?.Low)?.ToDouble() ?? double.PositiveInfinity;
        var oneObservation = OneObservationOf(AverageSubject.AnyLevel);
        var totalWeight = limits.Resolution is null ? weights.Sum() : 1 / oneObservation;
        return UnobservedOutput.Assess(
            [.. weights.Select((weight, group) => Total(group, TimePointTotalsLayout.MeanIndex) / weight)],
            oneObservation * maxRange,
            () => EstimateUnobservedMean?.Invoke(value => value, totalWeight) ?? oneObservation * outputRange);
    }

    private double ReadFrequency(AverageSubject subject, Func<int, double> total)
    {
        if (subject.Level >= 0 && limits.Resolution?.IsRare(subject.Level) == true)
        {
            var oneFailure = OneFailure(subject.Component, subject.Level);
            return jackknife.ReadAverage(total, weights, oneFailure, oneFailure);
        }

        var rate = limits.TransitionRates[subject.Component];
        var missedProbability = Math.Max(LongSojournAllowance, WeightedAllowance(subject));
        var allowance = Math.Max(missedProbability * rate, unobserved?.FrequencyOf(subject.Component) ?? 0);
        return jackknife.ReadAverage(total, weights, OneObservationOf(subject) * rate, allowance);
    }

    // Below a rare level, a transition is observed as well as the failures in the state that it enters.
    private double OneFailure(int component, int level) => ComputedProbabilities![component].TransitionFrequencies
        .Sum(transition => transition.Weight * OneObservationOf(new(level, component, transition.To)));

    private double ReadSystemFrequency(int level, Func<int, double> total)
    {
        if (limits.Resolution?.IsRare(level) == true)
        {
            if (!oneFailureByLevel.TryGetValue(level, out var oneFailure))
            {
                oneFailureByLevel[level] = oneFailure = layout.ConditionedComponents
                    .Select(component => OneFailure(component, level))
                    .DefaultIfEmpty()
                    .Max();
            }

            return jackknife.ReadAverage(total, weights, oneFailure, oneFailure);
        }

        // In single samples, a component with a high hazard rate may be critical too seldom to be observed, even if the
        // other causes of failure are observed often.
        var rate = limits.TotalTransitionRate;
        var missedProbability = unobserved is null ? OneObservation : LongSojournAllowance;
        var allowance = Math.Max(missedProbability * rate, unobserved?.Frequency ?? 0);
        return jackknife.ReadAverage(total, weights, OneObservation * rate, allowance);
    }

    // Below a rare level, one more observation may have the lowest value of φ.
    private double ReadShortfall(int level, Func<int, double> total)
    {
        if (limits.Resolution?.IsRare(level) != true)
        {
            return ReadOutput(AverageSubject.AnyLevel, total);
        }

        var depth = Math.Max((Query.Levels[level] - Query.SystemValues[0]).ToDouble(), 0);
        var oneObservation = OneObservationOf(new(level)) * depth;
        return jackknife.ReadAverage(total, weights, oneObservation, oneObservation);
    }
}
