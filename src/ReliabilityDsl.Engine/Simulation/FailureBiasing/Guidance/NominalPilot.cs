using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// A few plain sample paths with fixed seeds. They show which levels and states a plain simulation observes.
/// </summary>
internal sealed class NominalPilot
{
    // These limits keep the pilot to some milliseconds, because a model without rare failures pays for it too.
    private const int MinPaths = 4, MaxPaths = 4000, EventsPerPath = 1000, EventsPerComponent = 10;
    private const long MaxSteps = 400_000;

    // A level is not rare if this many failures are observed.
    private const int CommonFailures = 5;

    private readonly ObservedPath path;
    private readonly double[] thresholds;

    // By level: the failures, as differences from the level below.
    private readonly int[] failureSteps;

    // The time of the current path in each state, the start of each sojourn, and each stock's time with orders.
    private readonly double[][] stateTimes;
    private readonly double[] entryTimes, orderTimes;

    /// <param name="model">The model.</param>
    /// <param name="graph">The structure function.</param>
    /// <param name="levels">The levels, in ascending order.</param>
    /// <param name="end">The time up to which the paths are wanted, which may be infinite.</param>
    /// <param name="isStationary">Whether independent components start in their steady state.</param>
    /// <param name="cancellation">Cancels the pilot.</param>
    public NominalPilot(
        KernelModel model,
        CompiledGateGraph graph,
        Rational[] levels,
        double end,
        bool isStationary,
        CancellationToken cancellation)
    {
        path = new ObservedPath(model, graph, levels, isCoupled: false);
        thresholds = new LevelThresholds(graph, levels).Thresholds;
        failureSteps = new int[levels.Length + 1];
        stateTimes = Array.ConvertAll(model.Components, each => new double[each.States.Length]);
        StateFractions = Array.ConvertAll(model.Components, each => new double[each.States.Length]);
        entryTimes = new double[stateTimes.Length];
        orderTimes = new double[model.Resources.Length];
        OrderFractions = new double[orderTimes.Length];
        var paths = 0;
        while (paths < MinPaths || (paths < MaxPaths && CountSteps(paths) < MaxSteps))
        {
            cancellation.ThrowIfCancellationRequested();
            path.Start(seed: paths++, maxDelay: isStationary ? 0 : null);
            FollowPath(end);
        }

        EventRate /= paths;
        Steps = CountSteps(paths);
        foreach (var fractions in StateFractions.Append(OrderFractions))
        {
            for (var i = 0; i < fractions.Length; i++)
            {
                fractions[i] /= paths;
            }
        }
    }

    /// <summary>The events per unit of time. It is 0 if the paths come to rest.</summary>
    public double EventRate { get; private set; }

    /// <summary>By component and state: the fraction of the time in it.</summary>
    public double[][] StateFractions { get; }

    /// <summary>By resource: the fraction of the time in which parts are on order.</summary>
    public double[] OrderFractions { get; }

    public long Steps { get; }

    /// <summary>Whether the paths fell below the level, or started below it, so often that it is not rare.</summary>
    public bool IsCommon(int level) => failureSteps.Take(level + 1).Sum() >= CommonFailures;

    private long CountSteps(int paths) =>
        SimulationKernel.StepsPerEvent * (path.Kernel.Events + paths * (entryTimes.Length + 1L)) + path.Evaluator.Steps;

    private void FollowPath(double end)
    {
        var first = path.Kernel.Events;
        var last = first + EventsPerPath + (long)EventsPerComponent * entryTimes.Length;
        var now = 0.0;
        CountFailures(double.PositiveInfinity);
        while (double.IsFinite(path.NextTime)
            && path.NextTime <= end * Clock.SameInstantRatio && path.Kernel.Events < last)
        {
            AddOrderTimes(path.NextTime - now);
            now = path.NextTime;
            var before = path.Value;
            path.Step();
            CountFailures(before);
            foreach (var change in path.Changes)
            {
                stateTimes[change.Component][change.From] += now - entryTimes[change.Component];
                entryTimes[change.Component] = now;
            }
        }

        var length = Math.Clamp(Math.Min(path.NextTime, end), double.Epsilon, Clock.MaxTime);
        EventRate += length < Clock.MaxTime ? (path.Kernel.Events - first) / length : 0;
        AddOrderTimes(length - now);
        MoveFractions(orderTimes, OrderFractions, length);
        for (var component = 0; component < entryTimes.Length; component++)
        {
            stateTimes[component][path.States[component]] += length - entryTimes[component];
            entryTimes[component] = 0;
            MoveFractions(stateTimes[component], StateFractions[component], length);
        }
    }

    private static void MoveFractions(double[] times, double[] fractions, double length)
    {
        for (var i = 0; i < times.Length; i++)
        {
            fractions[i] += times[i] / length;
            times[i] = 0;
        }
    }

    private void AddOrderTimes(double length)
    {
        for (var resource = 0; resource < orderTimes.Length; resource++)
        {
            orderTimes[resource] += path.Kernel.Clocks.HasDeliveries(resource) ? length : 0;
        }
    }

    private void CountFailures(double before)
    {
        int CountReached(double value) => Array.BinarySearch(thresholds, value) is var i && i >= 0 ? i + 1 : ~i;
        if (path.Value < before)
        {
            failureSteps[CountReached(path.Value)]++;
            failureSteps[CountReached(before)]--;
        }
    }
}
