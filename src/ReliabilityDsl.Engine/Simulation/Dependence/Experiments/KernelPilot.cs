using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>The cost of a model's paths, from a few short ones. It depends only on the model.</summary>
/// <param name="EventRate">The events per unit of time. It is 0 if all paths came to rest.</param>
/// <param name="EvaluationSteps">The cost of updating φ after one event.</param>
internal sealed record KernelPilot(double EventRate, double EvaluationSteps)
{
    private const int MaxPaths = 16, EventsPerPath = 2000, EventsPerComponent = 10, MaxEvents = 200_000;

    /// <param name="model">The model.</param>
    /// <param name="graph">The structure function.</param>
    /// <param name="end">The time up to which the rate is wanted, which may be infinite.</param>
    /// <param name="cancellation">Cancels the pilot.</param>
    public static KernelPilot Run(
        KernelModel model, CompiledGateGraph graph, double end, CancellationToken cancellation)
    {
        var path = new ObservedPath(model, graph, [], isCoupled: false);
        var rates = new List<double>();
        while (rates.Count < MaxPaths && path.Kernel.Events < MaxEvents)
        {
            var first = path.Kernel.Events;
            var last = first + EventsPerPath + (long)EventsPerComponent * model.Components.Length;
            path.Start(seed: rates.Count, maxDelay: double.IsFinite(end) ? null : 0);
            while (path.NextTime < end && path.Kernel.Events < last)
            {
                cancellation.ThrowIfCancellationRequested();
                path.Step();
            }

            var events = path.Kernel.Events - first;
            rates.Add(events == 0 ? 0 : events / Math.Min(path.NextTime, end));
        }

        return new(rates.Average(), path.Evaluator.Steps / (path.Kernel.Events + rates.Count + 0.0));
    }
}
