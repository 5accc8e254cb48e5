using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>
/// For structures in which every event touches every component, such as a long sum or a large network: the system is inspected at even
/// steps from a random offset, which estimates a time average without bias.
/// </summary>
internal sealed class SystematicSamplingRunner(TimePointTotalsLayout layout, ProcessTable chains, ObservationWindow window, double spacing) : SteadyStateRunner(layout, chains, window)
{
    private readonly ComponentPosition[] positions = new ComponentPosition[chains.Processes.Length];

    protected override void Record(double length, CancellationToken cancellation)
    {
        var inspections = Math.Max(1, Math.Round(length / spacing));
        var step = length / inspections;
        var offset = step * Walkers.Random.Uniform();
        Advance(offset);
        for (var done = 1L; ; done++)
        {
            for (var component = 0; component < positions.Length; component++)
            {
                positions[component] = Walkers.PositionOf(component);
            }

            Recorder.Observe(positions, step);
            if (done >= inspections || cancellation.IsCancellationRequested)
            {
                Advance(step - offset);
                return;
            }

            Advance(step);
        }
    }

    private void Advance(double time)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            var (left, stay) = (time, Remaining[component]);
            for (; stay <= left; stay = Jump(component), Events++)
            {
                Recorder.AddState(component, Walkers.StateOf(component), stay);
                left -= stay;
            }

            Recorder.AddState(component, Walkers.StateOf(component), left);
            Remaining[component] = stay - left;
        }
    }
}
