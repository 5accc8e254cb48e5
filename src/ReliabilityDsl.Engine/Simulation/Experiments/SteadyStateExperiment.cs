using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Time averages from the warm-up to the horizon. The model decides how long a run is by default.</summary>
internal sealed class SteadyStateExperiment : TimePointExperiment
{
    private const int UsualRuns = 1000, FewestEvents = 50;

    private readonly TimeAveragingMethod recording;
    private readonly DetectionLimits resolution;

    public SteadyStateExperiment(TimePointTotalsLayout layout, Measure[] measures, ProcessTable chains, SimulationOptions settings)
        : base(layout, measures)
    {
        var rate = chains.EventRate;
        var events = rate * settings.Runs * settings.Horizon ?? 0;
        recording = TimeAveragingMethod.Choose(layout, chains, Math.Max(5 * DefaultSteps, 10 * events), settings.Cancellation);
        Averaging = settings.Tuning?.Averaging ?? ChooseAveraging(chains, settings);
        StepsPerReplication = recording.StartSteps + rate * (Window.Warmup * SimulationState.StepsPerStay + Window.Length * recording.EventSteps);
        resolution = new(Averaging.CorrelationTime, Array.ConvertAll(chains.Processes, chain => chain.EventRate))
        {
            LeastLasting = chains.Processes.Where((_, component) => layout.Compiled.Uses(component))
                .Aggregate(1.0, (chance, chain) => chance * chain.LeastChanceOfLasting(Window.Length / 10)),
            RaritiesIn = total => new UnobservedEventBound(layout, chains, Window.Length, total),
        };
    }

    public AveragingPeriod Averaging { get; }

    public bool HasEvents => resolution.TotalRate > 0;

    public override double StepsPerReplication { get; }

    public override double StepsToCollect => TotalCount + recording.CollectSteps;

    private ObservationWindow Window => new(Averaging.Warmup, Averaging.Length);

    public override ReplicationRunner CreateRunner() => recording.Runner(Window);

    protected override DetectionLimits ResolutionAt(int moment) => resolution;

    // A run starts in the long run, so its length is only a matter of efficiency: where it cannot outlast the memory, more is learnt from
    // a new run.
    private AveragingPeriod ChooseAveraging(ProcessTable chains, SimulationOptions settings)
    {
        var (rate, memory) = (chains.EventRate, chains.Processes.Select(chain => chain.Memory).DefaultIfEmpty().Max());
        var shortest = Math.Max(4 * recording.StartSteps / recording.EventSteps, FewestEvents) / rate;
        var usual = DefaultSteps / (settings.Runs ?? UsualRuns) / recording.EventSteps / rate;
        var length = rate == 0 ? 1 : TwoDigits(usual > memory || settings.Runs is not null ? Math.Max(usual, shortest) : shortest);
        var share = Array.Exists(chains.Processes, chain => chain.HasTabulatedPhase) ? 0.05 : 0;
        var warmup = settings.Warmup ?? share * (settings.Horizon ?? length);
        length = settings.Horizon - warmup ?? length;
        return new(settings.Horizon ?? warmup + length, warmup, length, Math.Min(Math.Max(memory, recording.Spacing), length));
    }
}
