using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Finds the levels and times of a query whose failures are too rare for plain runs, and creates an experiment with
/// forced failures for each. Its pilots have fixed seeds and count steps, so the choice depends only on the model.
/// </summary>
internal sealed class RareEventPlanner(ResolvedQuery query, CompiledGateGraph graph, SimulationOptions options)
{
    // A level is rare if its probability is below the first limit, and its failures per event are below the second.
    private const double MaxProbability = 1e-3, MaxFailuresPerEvent = 1e-4;

    // Each retrial copies the state of all components.
    private const int MaxComponents = 2000;

    // The limit on all pilots together, which is some seconds. The higher levels come first.
    private const long MaxSteps = 300_000_000;

    // Above this cost of one effective sample, a precision of 3% takes many seconds.
    private const double MaxStepsPerSample = 500_000;

    // One experiment serves the times that are within this ratio of each other.
    private const double MaxTimeRatio = 2;

    // In the steady state, a failure without an end counts as lasting for this many events.
    private const double HorizonInEvents = 1000;

    private long steps;

    /// <summary>The rare targets in their order, also those that have an obstacle.</summary>
    public List<RareTarget> Targets { get; } = [];

    public List<RareFailureExperiment> Experiments { get; } = [];

    private KernelModel Model => field ??= new KernelModels(query.System, graph).GetMain([]);

    private WindowChoice Windows => field ??= new WindowChoice(query, graph, Model, options);

    /// <summary>Chooses the targets of these quantities.</summary>
    public void Plan(IEnumerable<RareQuantity> quantities)
    {
        if (!query.HasDynamics || query.System.Components.Length > MaxComponents)
        {
            return;
        }

        foreach (var quantity in quantities.Where(each => RareTotalsLayout.ListMeasures(query, each).Length > 0))
        {
            foreach (var (first, count, end) in GroupTimes(quantity))
            {
                PlanLevels(new RareTarget(quantity, Level: 0, first, count), end);
            }
        }

        Experiments.ForEach(each => each.WorkShare = 1 / Math.Sqrt(Experiments.Count));
    }

    /// <summary>Takes the targets that some shards have chosen. It leaves out any that does not fit.</summary>
    public void Adopt(RareTarget[] targets)
    {
        bool Fits(RareTarget target) => Enum.IsDefined(target.Quantity)
            && target is { Level: >= 0, FirstTime: >= 0, TimeCount: > 0 } && target.Level < query.Levels.Length
            && target.TimeCount <= query.When.Count - target.FirstTime;
        Targets.AddRange(targets.Where(Fits));
        Experiments.AddRange(Targets.Where(target => target.Obstacle is null)
            .Select(target => new RareFailureExperiment(new(query, graph, Model, target), pilot: null)));
    }

    // The latest times come first, because the earlier ones are rarer and may use up the limit.
    private IEnumerable<(int First, int Count, double End)> GroupTimes(RareQuantity quantity)
    {
        if (quantity == RareQuantity.Mttf || query.When.IsSteadyState)
        {
            yield return (0, 1, double.PositiveInfinity);
            yield break;
        }

        var ends = query.When.Match(() => [], times => times, periods => [.. periods.Select(period => period.To)]);
        for (var last = ends.Length - 1; last >= 0;)
        {
            var end = ends[last].ToDouble();
            var first = last;
            while (first > 0 && ends[first - 1] <= ends[last] && MaxTimeRatio * ends[first - 1].ToDouble() > end)
            {
                first--;
            }

            if (end > 0)
            {
                yield return (first, last - first + 1, end);
            }

            last = first - 1;
        }
    }

    private void PlanLevels(RareTarget target, double end)
    {
        var isSteadyState = target.Quantity == RareQuantity.Unavailability && query.When.IsSteadyState;
        var pilot = new NominalPilot(Model, graph, query.Levels, end, isSteadyState, options.Cancellation);
        steps += pilot.Steps;

        // If the paths come to rest, a plain run reaches the end of the system's life however late that is.
        if (double.IsInfinity(end) && !isSteadyState && pilot.EventRate == 0)
        {
            return;
        }

        var horizon = double.IsFinite(end) ? end : HorizonInEvents / pilot.EventRate;
        StateRarity? states = null;
        for (var level = query.Levels.Length - 1; level >= 0; level--)
        {
            if (!pilot.IsCommon(level) && !(query.Levels[level] <= graph.Structure.Root.Bounds?.Low))
            {
                states ??= new StateRarity(Model, pilot, double.IsFinite(horizon) ? horizon : 1, isSteadyState);
                PlanTarget(target with { Level = level }, pilot, states);
            }
        }
    }

    private void PlanTarget(RareTarget target, NominalPilot nominal, StateRarity states)
    {
        var layout = new RareTotalsLayout(query, graph, Model, target);
        var obstacle = FindObstacle(layout)
            ?? (states.HasRareLives ? "a rare branch out of a common state has a time of its own" : null);
        if (obstacle is not null)
        {
            Targets.Add(target with { Obstacle = obstacle });
            return;
        }

        ObservedPath CreatePath() => new(Model, graph, layout.Levels, isCoupled: false);
        var search = new CutSetSearch(CreatePath, states, layout.Thresholds[^1], options.Cancellation);
        var guide = new CutSetGuide(search, states, weighsDownTime: !layout.IsLifetime);
        steps += search.Steps;
        if (guide.IsEmpty)
        {
            return;
        }

        var window = layout.IsSteadyState || target.Quantity == RareQuantity.Mttf
            ? Windows.AfterWarmup(states, nominal.EventRate, layout.IsSteadyState)
            : Windows.ForMission(layout, states, nominal.EventRate);
        if (window is null || guide.NeedsManyCommonStates)
        {
            obstacle = window is null
                ? "some components age too slowly beside the others"
                : "the failure needs many states at once that are not rare by themselves";
            Targets.Add(target with { Obstacle = obstacle });
            return;
        }

        var plan = new ForcingPlan(Model, states, guide, window, layout.Thresholds[^1]);
        var pilot = new ForcingPilot(layout, plan, options.Cancellation);
        steps += pilot.Steps;
        var canSampleStates = !layout.IsLifetime && !query.When.IsOverPeriods
            && query.System.DependencyGroups.Length == 0 && !query.TimedEventCauses.Any();
        var isSlow = canSampleStates && pilot.StepsPerEffectiveSample > MaxStepsPerSample;
        obstacle = pilot.Obstacle ?? (isSlow ? "state sampling is faster" : null);
        if (obstacle is not null)
        {
            Targets.Add(target with { Obstacle = obstacle });
        }
        else if (IsRare(layout, pilot, nominal.EventRate))
        {
            Targets.Add(target);
            Experiments.Add(new RareFailureExperiment(layout, pilot));
        }
    }

    private string? FindObstacle(RareTotalsLayout layout)
    {
        // A process with several closed classes has an infinite correlation time, and so has a fixed probability.
        bool IsUncertainForGood(KernelComponent component, int index) => component.IsIndependent
            && double.IsInfinity(Model.IndependentProcesses.Processes[index].CorrelationTime)
            && (component.Type is ComponentType.Static
                ? !layout.IsSteadyState
                : layout.IsSteadyState || component.Type.IsRepairable);

        if (Model.Storages.Length > 0)
        {
            return "the model has a storage";
        }

        if (steps > MaxSteps)
        {
            return "there are too many rare levels or times; name fewer";
        }

        var isLongRun = layout.IsSteadyState || layout.Target.Quantity == RareQuantity.Mttf;
        return isLongRun && Model.Components.Where(IsUncertainForGood).Any()
            ? "chance decides for good how some component behaves"
            : null;
    }

    private bool IsRare(RareTotalsLayout layout, ForcingPilot pilot, double eventRate)
    {
        var length = pilot.Plan.Window.Length;
        var probability = pilot.MinMeanOf(layout.MainTotals[0]);
        var failures = layout.IsLifetime || layout.IsAtTimes
            ? probability
            : probability + length * pilot.MinMeanOf(RareTotal.Failures);
        return (probability < MaxProbability || layout.Target.Quantity == RareQuantity.Mttf)
            && failures < MaxFailuresPerEvent * (eventRate * length + Model.Components.Length);
    }
}
