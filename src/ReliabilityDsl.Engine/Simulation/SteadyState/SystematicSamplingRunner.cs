using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// Observes the system at equal intervals from a random offset, which estimates a time average without bias. It suits
/// structures in which every event affects every component, such as a long sum or a large network.
/// </summary>
internal sealed class SystematicSamplingRunner(
    TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window, double interval)
    : SteadyStateRunner(layout, table, window)
{
    private readonly ComponentPosition[] positions = new ComponentPosition[table.ComponentCount];

    protected override void Observe(double length, CancellationToken cancellation)
    {
        var observationCount = Math.Max(1, Math.Round(length / interval));
        var step = length / observationCount;
        var offset = step * State.Random.Uniform();
        Advance(offset, stagesChanges: false);
        for (var component = 0; component < positions.Length; component++)
        {
            Stage(component);
        }

        for (var done = 1L; ; done++)
        {
            Recorder.ObserveStaged(positions, step);
            if (done >= observationCount || cancellation.IsCancellationRequested)
            {
                Advance(step - offset, stagesChanges: false);
                return;
            }

            Advance(step, stagesChanges: true);
        }
    }

    private void Stage(int component)
    {
        positions[component] = State.PositionOf(component);
        Recorder.StageInput(component, State.RankOf(component));
    }

    /// <summary>Advances each component by this time, and records its exact time in each state.</summary>
    private void Advance(double time, bool stagesChanges)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            var timeLeft = time;
            var sojourn = ResidualTimes[component];
            var moves = sojourn <= timeLeft;
            while (sojourn <= timeLeft)
            {
                Sojourns.AddToCurrentState(component, sojourn);
                timeLeft -= sojourn;
                sojourn = Sojourns.TakeCountedTransition(component);
                Events++;
            }

            Sojourns.AddToCurrentState(component, timeLeft);
            ResidualTimes[component] = sojourn - timeLeft;
            if (moves && stagesChanges)
            {
                Stage(component);
            }
        }
    }
}
