using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Divides the states, clocks and outcomes of a model into common ones, which a plain path observes, and rare ones,
/// which are forced. Any division gives unbiased estimates, so the limits here only affect the efficiency.
/// </summary>
internal sealed class StateRarity
{
    // A state is rare below this fraction of the time.
    private const double MaxFraction = 0.2;

    // The mean number of components in rare states. The time until there is none grows exponentially with it.
    private const double MaxLoad = 2.5;

    // A stock's orders are followed as a rare state is, if there are none for a good part of the time.
    private const double MaxOrderFraction = 0.8;

    // Below this probability, an outcome is rare even if it leads to a common state.
    private const double AlwaysRareOutcome = 0.01;

    private readonly KernelModel model;
    private readonly Dictionary<DiscreteChoice, bool[]> rareOutcomes = [];

    /// <param name="model">The model.</param>
    /// <param name="pilot">Its plain paths.</param>
    /// <param name="horizon">The longest time that matters.</param>
    /// <param name="isStationary">Whether the steady state is wanted.</param>
    public StateRarity(KernelModel model, NominalPilot pilot, double horizon, bool isStationary)
    {
        this.model = model;
        Horizon = horizon;
        var types = Enumerable.Range(0, model.Components.Length).ToLookup(index => model.Components[index].Type);
        var fractions = types.ToDictionary(type => type.Key, type => FindFractions([.. type], pilot, isStationary));
        var limit = FindLimit([.. types.SelectMany(type => fractions[type.Key].Select(each => (each, type.Count())))]);
        var profiles = types.ToDictionary(type => type.Key, type =>
        {
            var own = fractions[type.Key];
            var rareBelow = Math.Min(limit, own.Max());
            var isRare = Array.ConvertAll(own, fraction => fraction < rareBelow);
            return new RareStateProfile(model.Components[type.First()], model.Events, own, isRare, horizon);
        });
        Profiles = Array.ConvertAll(model.Components, each => profiles[each.Type]);
        IsForced = [.. Profiles.Select(profile => profile.IsForced), .. model.Events.Select(FindForcedClock)];
        StockRates =
        [
            .. model.Resources.Select((resource, index) => resource.LeadTime is { } time
                && pilot.OrderFractions[index] < MaxOrderFraction ? 1 / Math.Min(time.Mean, horizon) : 0),
        ];
        foreach (var (component, profile) in model.Components.Zip(Profiles))
        {
            ClassifyChoices(component, profile);
        }
    }

    public double Horizon { get; }

    /// <summary>The profile of each component.</summary>
    public RareStateProfile[] Profiles { get; }

    /// <summary>By component or event, and by the number of its clock: whether its expiries are forced.</summary>
    public bool[][] IsForced { get; }

    /// <summary>By resource: the rate of a delivery, or 0 if an order does not count as a rare state.</summary>
    public double[] StockRates { get; }

    /// <summary>Whether a choice after the start can have a rare outcome.</summary>
    public bool HasRareTransitionOutcomes { get; private set; }

    /// <summary>
    /// Whether a common state that recurs has a rare clock that must be chosen on entry. Its retrials last for a whole
    /// life, and would take the work from all other ways to fail.
    /// </summary>
    public bool HasRareLives { get; private set; }

    /// <summary>Returns which outcomes of a choice are rare, or null if none is.</summary>
    public bool[]? FindRareOutcomes(DiscreteChoice choice) => rareOutcomes.GetValueOrDefault(choice);

    // Whole classes of equally probable states are rare, from the least probable, until they reach the maximum load.
    private static double FindLimit((double Fraction, int Count)[] states)
    {
        var load = 0.0;
        foreach (var (fraction, count) in states.Where(each => each.Fraction < MaxFraction).Order())
        {
            load += fraction * count;
            if (load > MaxLoad)
            {
                return fraction;
            }
        }

        return MaxFraction;
    }

    private double[] FindFractions(int[] members, NominalPilot pilot, bool isStationary) =>
        model.Components[members[0]] switch
        {
            { Type: ComponentType.Static type } => type.InitialProbabilities(),
            var first when isStationary && model.CanStartStationary(first) =>
                model.IndependentProcesses.Processes[members[0]].TimeFractions,
            var first => [.. first.States.Select((_, s) => members.Average(each => pilot.StateFractions[each][s]))],
        };

    private bool[] FindForcedClock(KernelEvent shared, int index)
    {
        var isFailure = from listener in shared.Listeners
                        from entry in model.Components[listener].States.Index()
                        from jump in entry.Item.OnEvents
                        where jump.Trigger == index
                        from to in jump.Choice.Targets
                        select Profiles[listener].IsFailure(entry.Index, to, RareStateProfile.MeanWait(shared));
        return [shared.Clock is { Time.IsFixed: false } && isFailure.Contains(true)];
    }

    private void ClassifyChoices(KernelComponent component, RareStateProfile profile)
    {
        bool Classify(DiscreteChoice? choice, Func<int, double> limitOfOutcome)
        {
            bool[] isRare = [.. choice?.Probabilities.Select((p, i) => p > 0 && p <= limitOfOutcome(i)) ?? []];
            return isRare.Contains(true) && rareOutcomes.TryAdd(choice!, isRare);
        }

        bool ClassifyByTarget(DiscreteChoice? choice) => Classify(choice, outcome =>
            outcome >= choice!.Targets.Length || profile.IsRare[choice.Targets[outcome]]
                ? RareStateProfile.MaxRareOutcome
                : AlwaysRareOutcome);

        ClassifyByTarget(component.Initial);

        // A rare choice of a clock counts as a rare state for the whole sojourn, so it adds to the load.
        var clockLimit = Math.Min(RareStateProfile.MaxRareOutcome, MaxLoad / 2 / model.Components.Length);
        foreach (var (index, state) in component.States.Index())
        {
            var limit = profile.IsRare[index] ? RareStateProfile.MaxRareOutcome : clockLimit;
            bool IsChosenLate(int slot) => state.CanChooseLate && profile.IsForced[state.Clocks[slot].Number];
            var hasRareClock = Classify(state.Choice, slot => IsChosenLate(slot) ? 0 : limit);
            HasRareTransitionOutcomes |= hasRareClock;
            HasRareLives |= hasRareClock && !profile.IsRare[index] && !state.IsTransient;
            foreach (var jump in state.Conditional.Concat(state.OnEvents))
            {
                HasRareTransitionOutcomes |= ClassifyByTarget(jump.Choice);
            }
        }
    }
}
