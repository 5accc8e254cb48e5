using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>Estimates the system lifetime that one minimal repair of a component gains (Natvig's measure).</summary>
/// <remarks>
/// After a minimal repair, a component lives until its cumulative hazard has grown by another standard exponential
/// variate. The probability that t lies in this extra life is −S(t) ln S(t). The gain is the part of the extra life in
/// which the component would be critical. Each gain is added to the list of contributions, with the index of its total.
/// </remarks>
internal sealed class MinimalRepairEstimator(
    LifetimeTotalsLayout layout,
    ProcessTable table,
    SimulationState state,
    IncrementalEvaluator evaluator,
    List<(int Index, double Amount)> contributions)
{
    private const int WorkingRank = 1;

    // The bisection stops within this many doubles. That leaves 22 of 52 bits, or a relative error of about 2e-7.
    private const long BisectionTolerance = 1L << 30;
    private const int StepsPerBisection = 5;

    private readonly double[] thresholds = new LevelThresholds(layout.Graph, layout.Query.Levels).Thresholds;
    private readonly bool isIncreasing = layout.Graph.Structure.Root.Monotonicity == Monotonicity.Increasing;
    private readonly List<ExtraLife> extraLives = [];

    /// <summary>Whether more time can still be gained after the system has failed at every level.</summary>
    public bool CanStillGain => extraLives.Count > 0 || !isIncreasing;

    /// <summary>Starts a replication. A component that is down from the start gets no extra life.</summary>
    public void Start() => extraLives.Clear();

    public void OnComponentFailed(int component, int workingState, double time)
    {
        var outgoing = table.OutgoingOf(table.Processes[component], workingState);
        var finalHazard = table.CumulativeHazard(outgoing, time) + state.Random.Exponential();
        if (finalHazard is > 0 and < NumericDistribution.MaxCumulativeHazard)
        {
            extraLives.Add(new ExtraLife(component, outgoing, finalHazard));
        }
    }

    /// <summary>Records the gains during an interval in which no component changes its state.</summary>
    public void RecordInterval(double from, double to)
    {
        if (thresholds.Length == 0 || (isIncreasing && evaluator.Value >= thresholds[^1]))
        {
            return;
        }

        for (var i = extraLives.Count - 1; i >= 0; i--)
        {
            var life = extraLives[i];
            evaluator.StageInput(life.Component, WorkingRank);
            var valueIfRepaired = evaluator.EvaluateTrial();
            var hasEnded = false;
            if (valueIfRepaired != evaluator.Value)
            {
                var end = FindEnd(life, from, to);
                hasEnded = end < to;
                AddGain(life.Component, valueIfRepaired, end - from);
            }

            if (hasEnded || (isIncreasing && valueIfRepaired < thresholds[0]))
            {
                extraLives[i] = extraLives[^1];
                extraLives.RemoveAt(extraLives.Count - 1);
            }
        }
    }

    private void AddGain(int component, double valueIfRepaired, double duration)
    {
        var gain = Math.Sign(valueIfRepaired - evaluator.Value) * duration;
        for (var level = 0; level < thresholds.Length; level++)
        {
            if ((valueIfRepaired >= thresholds[level]) != (evaluator.Value >= thresholds[level]))
            {
                contributions.Add((layout.GainIndex(component, level), gain));
            }
        }
    }

    // Returns the end of the extra life, clamped to the interval. The bisection works on the bits of the time, which
    // have the same order as the time, so it also handles an infinite interval.
    private double FindEnd(ExtraLife life, double from, double to)
    {
        bool IsAlive(double time) =>
            table.CumulativeHazard(life.Outgoing, Math.Min(time, Clock.MaxTime)) < life.FinalHazard;

        if (IsAlive(to) || !IsAlive(from))
        {
            return IsAlive(from) ? to : from;
        }

        var low = BitConverter.DoubleToInt64Bits(from);
        var high = BitConverter.DoubleToInt64Bits(to);
        while (high - low > BisectionTolerance)
        {
            var middle = low + (high - low) / 2;
            (low, high) = IsAlive(BitConverter.Int64BitsToDouble(middle)) ? (middle, high) : (low, middle);
            evaluator.Steps += StepsPerBisection;
        }

        return BitConverter.Int64BitsToDouble(low + (high - low) / 2);
    }

    /// <summary>The life of a component after a minimal repair. It ends at this cumulative hazard.</summary>
    private readonly record struct ExtraLife(int Component, OutgoingTransitions Outgoing, double FinalHazard);
}
