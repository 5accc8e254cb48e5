using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>Chooses the warm-up and the length of the main paths. The constants were found by experience.</summary>
internal sealed class WindowChoice(
    ResolvedQuery query, CompiledGateGraph graph, KernelModel model, SimulationOptions options)
{
    // A main path starts about one retrial for this many of its events, within these limits. The least number is not
    // a whole one, so that the replications of even the simplest model differ.
    private const double EventsPerRetrial = 16, MinRetrials = 4.5, MaxRetrials = 256;

    private const double MinEvents = 20, MaxWarmupEvents = 200_000;

    // Below this fraction of the time, it does not matter whether a state has reached its steady state.
    private const double NegligibleFraction = 1e-4;

    private double? dependentWarmup;

    /// <summary>Returns the window from time 0 to the last of some time points or periods.</summary>
    public ForcingWindow ForMission(RareTotalsLayout layout, StateRarity states, double eventRate)
    {
        var ends = Array.ConvertAll(RareRecorder.ListPeriods(layout), period => period.To);
        var fastest = states.Profiles.SelectMany(each => each.RecoveryRates).Append(1 / ends.Max()).Max();
        return new ForcingWindow(0, ends.Max(), CountRetrials(eventRate * ends.Max()))
        {
            FocusTimes = layout.IsAtTimes && fastest * ends.Max() > 1 ? ends : [],
            FocusLength = 1 / fastest,
        };
    }

    /// <summary>Returns the window for the steady state or the mttf, or null if its warm-up is too long.</summary>
    public ForcingWindow? AfterWarmup(StateRarity states, double eventRate, bool isSteadyState)
    {
        var common = new CommonPeriod(model);
        var warmup = isSteadyState ? 0 : WarmupPilot.WarmupInTimeScales * FindTimeScale(states);
        var rotation = model.Components.Zip(states.Profiles, FindRotationTime).Append(0).Max();
        warmup = Math.Max(warmup, WarmupPilot.WarmupInTimeScales * rotation);
        var isStationary = Array.TrueForAll(model.Components, model.CanStartStationary);
        if (!isStationary && (isSteadyState || !model.HasTransientStates))
        {
            warmup = Math.Max(warmup, dependentWarmup ??= FindDependentWarmup());
        }

        warmup = Math.Max(warmup + common.TransientEnd, isSteadyState ? options.Warmup ?? 0 : 0);
        var shortest = eventRate > 0 ? (MinEvents + model.Components.Length) / eventRate : 1;
        var length = common.RoundUp(Math.Max(warmup, shortest));
        var retrials = CountRetrials(eventRate * (warmup + length));
        return warmup * eventRate > MaxWarmupEvents ? null : new(warmup, length, retrials)
        {
            IsOpenEnded = true,
            HasRandomStart = !isSteadyState,
        };
    }

    private double CountRetrials(double events) =>
        Math.Clamp((events + model.Components.Length) / EventsPerRetrial, MinRetrials, MaxRetrials);

    private double FindDependentWarmup()
    {
        var requested = query.Requested with { When = TimeSpecification.SteadyState, Measures = [Measure.Mean] };
        var layout = new DependentTotalsLayout(
            new ResolvedQuery(query.System, requested, query.SystemValues), graph, [Measure.Mean]);
        var cost = KernelPilot.Run(layout.Model, graph, double.PositiveInfinity, options.Cancellation);
        return new WarmupPilot(layout, cost, options with { Warmup = null }).Choose().Needed;
    }

    // The time after which the hazard rate of the system no longer depends on the start.
    private double FindTimeScale(StateRarity states) => Enumerable.Max<double>(
    [
        0,
        .. model.Components.Zip(states.Profiles, FindTimeScale),
        .. model.Events.Select(each => each.Clock is { Time.IsExponential: false } own ? WarmupPilot.ScaleOf(own) : 0),
        .. model.Timetables.Select(each => each.Period?.ToDouble() ?? 0),
        .. model.Resources.Select(each => each.LeadTime?.Distribution.LengthBiasedMean ?? 0),
    ]);

    // A dependent component with several common states, such as one that takes turns on standby, needs some sojourns
    // in them to forget where it started. Pilot runs with so few events cannot show that.
    private static double FindRotationTime(KernelComponent component, RareStateProfile profile)
    {
        KernelState[] common = [.. component.States.Where((_, state) => !profile.IsRare[state])];
        return component.IsIndependent || common.Length < 2
            ? 0
            : common.Select(state => state.CoveringSojournTime).Where(time => time > 0).DefaultIfEmpty().Min();
    }

    // The longest state without memory does not count, unless the component leaves it for good for a common state.
    private static double FindTimeScale(KernelComponent component, RareStateProfile profile)
    {
        double sum = 0, longestWithoutMemory = 0;
        foreach (var (index, state) in component.States.Index())
        {
            if (index == 0 || profile.Fractions[index] > NegligibleFraction)
            {
                var scale = WarmupPilot.ScaleOf(state, state.CoveringSojournTime);
                var isWithoutMemory = Array.TrueForAll(state.Clocks, clock => clock.Time.IsExponential)
                    && (!state.IsTransient || state.Successors.All(to => profile.IsRare[to]));
                sum += scale;
                longestWithoutMemory = Math.Max(longestWithoutMemory, isWithoutMemory ? scale : 0);
            }
        }

        return sum - longestWithoutMemory;
    }
}
