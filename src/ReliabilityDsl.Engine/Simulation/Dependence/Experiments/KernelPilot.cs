using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>The cost of a model's paths, from a few short ones. It depends only on the model.</summary>
/// <param name="EventRate">The events per unit of time. It is 0 if all paths came to rest.</param>
/// <param name="EvaluationSteps">The cost of updating φ after one event.</param>
internal sealed record KernelPilot(double EventRate, double EvaluationSteps)
{
    private const int MaxPaths = 16, EventsPerPath = 2000, EventsPerComponent = 10, MaxEvents = 200_000;

    /// <summary>The mean number of events of a path that comes to rest. The rate does not include them.</summary>
    public double EventsBeforeRest { get; init; }

    /// <summary>The mean time until the last move of a dependent component that gets stuck, or 0 if none did.</summary>
    public double AbsorptionTime { get; init; }

    /// <param name="model">The model.</param>
    /// <param name="graph">The structure function.</param>
    /// <param name="end">The time up to which the rate is wanted, which may be infinite.</param>
    /// <param name="cancellation">Cancels the pilot.</param>
    public static KernelPilot Run(
        KernelModel model, CompiledGateGraph graph, double end, CancellationToken cancellation)
    {
        var path = new ObservedPath(model, graph, [], isCoupled: false);
        var reachability = new Reachability(path.Kernel);
        var lastMoves = new double[model.Components.Length];
        List<double> rates = [], absorptionTimes = [];
        var eventsBeforeRest = 0.0;
        while (rates.Count < MaxPaths && path.Kernel.Events < MaxEvents)
        {
            var first = path.Kernel.Events;
            var last = first + EventsPerPath + (long)EventsPerComponent * model.Components.Length;
            path.Start(seed: rates.Count, maxDelay: double.IsFinite(end) ? null : 0);
            Array.Clear(lastMoves);
            while (path.NextTime < end && path.Kernel.Events < last)
            {
                cancellation.ThrowIfCancellationRequested();
                path.Step();
                foreach (var move in path.Kernel.Instant.Moves)
                {
                    lastMoves[move.Component] = path.Kernel.Clocks.Now;
                }
            }

            var events = path.Kernel.Events - first;
            rates.Add(events == 0 ? 0 : events / Math.Min(path.NextTime, end));
            eventsBeforeRest += rates[^1] == 0 ? events : 0;
            var isMoving = reachability.FindMovingComponents();
            var stuck = lastMoves.Where((_, index) => !isMoving[index] && !model.Components[index].IsIndependent);
            absorptionTimes.Add(stuck.DefaultIfEmpty().Max());
        }

        return new(rates.Average(), path.Evaluator.Steps / (path.Kernel.Events + rates.Count + 0.0))
        {
            EventsBeforeRest = eventsBeforeRest / rates.Count,
            AbsorptionTime = absorptionTimes.Where(time => time > 0).DefaultIfEmpty().Average(),
        };
    }
}
