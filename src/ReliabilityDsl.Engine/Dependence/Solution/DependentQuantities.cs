using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The quantities that define the measures of a system with dependency groups, at one time point. Each one is a sum
/// over the outputs of a group: the chain gives the weights, and the MDD gives what each output means for the system.
/// </summary>
internal sealed class DependentQuantities(
    GroupedSystem system, VariableQuantities variables, GroupPoint?[] points, int timeIndex)
    : SystemQuantities(system.Query)
{
    // A mixed difference below this fraction of its terms is a rounding error.
    private const double MinMixedDifference = 1e-14;

    private readonly SystemQuantities inner = variables.System;

    /// <summary>A bound on the relative error of any sum of products of the groups' probabilities.</summary>
    public override double RelativeError { get; } = points.Sum(point => point?.Output.RelativeError ?? 0);

    /// <summary>Whether some input is not exact.</summary>
    public bool IsNumerical => RelativeError > 0 || variables.IsNumerical;

    public override double Mean => variables.Demand is { } demand ? variables.Expect(demand.Mean) : inner.Mean;

    public override double TotalLoss => Losses.Sum();

    private double[] Losses =>
        field ??= Twin?.Losses ?? variables.ComputeLosses(system.GroupOf.Length, ListJointLosses());

    // The fine version, if this is the coarse one and has the same inputs.
    private DependentQuantities? Twin { get; init; }

    // Whether a result that has an error bound of its own is returned with that bound added.
    private bool AddsErrors { get; init; }

    private Dictionary<(int Group, int Level), GroupDerivatives> Derivatives { get; init; } = [];

    private Dictionary<int, (int Group, int Index)> CrewPositions => field ??= Locate(group => group.Crews);

    private Dictionary<int, (int Group, int Index)> StockPositions => field ??= Locate(group => group.Stocks);

    private Dictionary<int, (int Group, int Index)> EventPositions =>
        field ??= Locate(group => group.Events, index => Query.System.Shared.Events[index].Interval is not null);

    /// <summary>The coarse version, on the coarse solution of the independent components.</summary>
    public DependentQuantities WithErrors(VariableQuantities coarse) => new(system, coarse, points, timeIndex)
    {
        AddsErrors = true,
        Twin = coarse == variables ? this : null,
        Derivatives = variables.IsNumerical ? [] : Derivatives,
    };

    public override double Probability(int level) => variables.Demand is { } demand
        ? variables.Expect(demand.Probability(Query.ProbabilityLevels[level]))
        : inner.Probability(level);

    public override double Availability(int level) =>
        variables.Demand is { } demand ? variables.Expect(demand.Availability[level]) : inner.Availability(level);

    public override double Unavailability(int level) =>
        variables.Demand is { } demand ? variables.Expect(demand.Unavailability[level]) : inner.Unavailability(level);

    public override double Shortfall(int level) =>
        variables.Demand is { } demand ? variables.Expect(demand.Shortfall[level]) : inner.Shortfall(level);

    public override double Loss(int component) => Losses[component];

    public override double StateProbability(int component, int state) => Find(component) is { } member
        ? member.Point.StateProbability(member.Index, state)
        : inner.StateProbability(component, state);

    public override double EntryRate(int component, int state) => Find(component) is { } member
        ? member.Point.EntryRate(member.Index, state)
        : inner.EntryRate(component, state);

    public override double ConditionalAvailability(int component, int state, int level) =>
        Math.Min(1, Intervene(component, state, (variable, v) => inner.ConditionalAvailability(variable, v, level)));

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Math.Min(1, Intervene(component, state, (variable, v) => inner.ConditionalUnavailability(variable, v, level)));

    public override double ConditionalMean(int component, int state) =>
        Intervene(component, state, inner.ConditionalMean);

    public override double AvailabilityGain(int component, int state, int versus, int level) =>
        Find(component) is { } member
            ? Compare(member, Held(member, state), Held(member, versus), level)
            : inner.AvailabilityGain(component, state, versus, level);

    public override double AvailabilityExcess(int component, int state, int level) => Find(component) is { } member
        ? Compare(member, Held(member, state), member.Point.Output, level)
        : inner.AvailabilityExcess(component, state, level);

    public override double MeanExcess(int component, int state) => Find(component) is { } member
        ? Compare(member, Held(member, state), member.Point.Output, VariableQuantities.MeanLevel)
        : inner.MeanExcess(component, state);

    public override double ChangeProbability(int component, TransitionDirection direction) =>
        Find(component) is var (_, index, variable, point)
            ? point.SumOverMoves(index, direction, (from, to) => variables.ProbabilityOfChange(variable, from, to))
            : inner.ChangeProbability(component, direction);

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) =>
        Find(component) is var (_, index, variable, point)
            ? point.SumOverMoves(index, direction, (from, to) => variables.MeanAbsoluteChange(variable, from, to))
            : inner.ExpectedAbsoluteChange(component, direction);

    // These four are read only for independent components.
    public override double ExceedanceProbability(int component, int state, int versus) =>
        inner.ExceedanceProbability(component, state, versus);

    public override double TransitionFailureFrequency(int component, int from, int to, int level) =>
        inner.TransitionFailureFrequency(component, from, to, level);

    public override double Sensitivity(int parameter, Func<int, int, double> excess) =>
        variables.DependsOn(parameter) ? inner.Sensitivity(parameter, excess) : 0;

    public override int[]? ClosedClassOf(int component, int state) => inner.ClosedClassOf(component, state);

    public override double BusyMembers(int crew) =>
        CrewPositions.TryGetValue(crew, out var position) ? points[position.Group]!.BusyMembers[position.Index] : 0;

    public override double QueueLength(int resource)
    {
        var stock = resource - Query.System.Shared.Crews.Length;
        var positions = stock < 0 ? CrewPositions : StockPositions;
        if (!positions.TryGetValue(stock < 0 ? resource : stock, out var position))
        {
            return 0;
        }

        var first = stock < 0 ? 0 : system.Groups[position.Group].Crews.Length;
        return points[position.Group]!.QueueLengths[first + position.Index];
    }

    public override double AvailabilityDerivative(int component, int state, int level) => Find(component) is { } member
        ? InMeanSojournTime(member, state, level)
        : inner.AvailabilityDerivative(component, state, level);

    public override double MeanDerivative(int component, int state) => Find(component) is { } member
        ? InMeanSojournTime(member, state, VariableQuantities.MeanLevel)
        : inner.MeanDerivative(component, state);

    public override double AvailabilitySensitivity(int parameter, int level) =>
        base.AvailabilitySensitivity(parameter, level) + SumGroupSensitivities(parameter, level);

    public override double MeanSensitivity(int parameter) =>
        base.MeanSensitivity(parameter) + SumGroupSensitivities(parameter, VariableQuantities.MeanLevel);

    public override double DegradedAndDownProbability(int component, int level) =>
        Find(component) is var (_, index, variable, point)
            ? point.Output.Probabilities
                .Select(
                    (_, v) => point.DegradedProbability(index, v) * inner.ConditionalUnavailability(variable, v, level))
                .Sum()
            : inner.DegradedAndDownProbability(component, level);

    public override double FailureFrequency(int cause, int level)
    {
        if (cause >= system.GroupOf.Length)
        {
            return EventPositions.TryGetValue(cause - system.GroupOf.Length, out var position)
                ? points[position.Group]?.SumOverEventFlows(position.Index, Crossing(position.Group, level)) ?? 0
                : 0;
        }

        var group = system.GroupOf[cause];
        return group < 0
            ? inner.FailureFrequency(cause, level)
            : points[group]?.SumOverFlows(system.MemberOf(cause), Crossing(group, level)) ?? 0;
    }

    public override double FailureFrequency(Subcomponent subcomponent, int level)
    {
        var component = subcomponent.Component;
        if (system.GroupOf[component] is not (>= 0 and var group))
        {
            return inner.FailureFrequency(subcomponent, level);
        }

        var unit = Subcomponent.ListFor(Query.System.Components[component], component, commonCause: true)
            .TakeWhile(other => other.Name != subcomponent.Name).Count();
        return points[group]?.SumOverUnitFlows(system.MemberOf(component), unit, Crossing(group, level)) ?? 0;
    }

    public override double MixedDifference(int contrast)
    {
        var own = Query.Contrasts[contrast];
        Approximation sum = default;
        var largest = 0.0;
        for (var corner = 0; corner < 1 << own.Members.Length; corner++)
        {
            var held =
                own.Members.Select((_, i) => HeldVariable(own.Members, GroupRequest.CornerOf(own, corner), i)).ToList();
            var mean = variables.MeanWith(held.Select(each => (each.Variable, each.Output.Probabilities)));
            var error = Math.Abs(mean) * (RelativeError + held.Sum(each => each.Output.RelativeError));
            sum += new Approximation(int.IsEvenInteger(int.PopCount(corner)) ? mean : -mean, error);
            largest = Math.Max(largest, Math.Abs(mean));
        }

        return ValueOf(Math.Abs(sum.Value) < MinMixedDifference * largest ? sum with { Value = 0 } : sum);
    }

    private Member? Find(int component) => system.GroupOf[component] is >= 0 and var group
        ? new Member(group, system.MemberOf(component), system.VariableOf(group), points[group]!)
        : null;

    private Dictionary<int, (int, int)> Locate(
        Func<DependencyGroup, int[]> elementsOf, Predicate<int>? isOwned = null) => system.Groups
        .SelectMany((group, index) => elementsOf(group).Select((element, own) => (element, Position: (index, own))))
        .Where(entry => isOwned?.Invoke(entry.element) != false)
        .ToDictionary(entry => entry.element, entry => entry.Position);

    private double ValueOf(Approximation number) => number.Value + (AddsErrors ? number.Error : 0);

    private Func<int, int, double> Crossing(int group, int level) =>
        (from, to) => variables.ProbabilityOfCrossing(system.VariableOf(group), from, to, level);

    private OutputDistribution Held(Member member, int state) =>
        Held(member.Group, [(member.Index, state)]);

    private OutputDistribution Held(int group, (int Member, int State)[] held) => points[group]!.Timeline is { } own
        ? own.HeldOutput(system.Solutions[group]!.FindIntervention(held), points[group]!.Time)
        : system.Solutions[group]!.HeldOutput(held, timeIndex);

    private JointLoss[] ListJointLosses() =>
    [
        .. from index in Enumerable.Range(0, points.Length)
           where points[index] is not null && system.Mdd.IsInput[system.VariableOf(index)]
           select system.Solutions[index]!.Restorations!.CreateJointLoss(
               points[index]!.Distribution,
               system.Groups[index],
               system.ReducedQuery.TypeOf(system.VariableOf(index)).Rank),
    ];

    private double InMeanSojournTime(Member member, int state, int level) => ValueOf(member.Point.Timeline is { } own
        ? Weigh(own.InMeanSojournTime(member.Index, state, member.Point.Time), member.Group, level)
        : DerivativesOf(member.Group, level).InMeanSojournTime(member.Index, state));

    // The derivative of h or ξ, given those of the probabilities of a group's outputs.
    private Approximation Weigh(Approximation[] slopes, int group, int level) => slopes
        .Zip(variables.DifferencesOf(system.VariableOf(group), level))
        .Select(each => new Approximation(each.First.Value * each.Second, each.First.Error * Math.Abs(each.Second)))
        .Aggregate((total, term) => total + term);

    // The variable of one of several held components, with its distribution.
    private (int Variable, OutputDistribution Output) HeldVariable(int[] components, int[] states, int index)
    {
        var group = system.GroupOf[components[index]];
        var variable = group < 0 ? components[index] : system.VariableOf(group);
        var probabilities = new double[system.ReducedQuery.TypeOf(variable).States.Length];
        if (group < 0)
        {
            probabilities[states[index]] = 1;
            return (variable, new(probabilities, 0));
        }

        var held = GroupRequest.Within(system.Groups[group], components, states);
        var output = Held(group, held);
        output.Probabilities.CopyTo(probabilities, 0);
        return (variable, output with { Probabilities = probabilities });
    }

    // The mean of f(variable, state of the variable) while a component is held.
    private double Intervene(int component, int state, Func<int, int, double> f)
    {
        if (Find(component) is not { } member)
        {
            return f(component, state);
        }

        var (probabilities, error) = Held(member, state);
        var mean = probabilities.Select((p, output) => p * f(member.Variable, output)).Sum();
        return ValueOf(new(mean, error * Math.Abs(mean)));
    }

    private double Compare(Member member, OutputDistribution one, OutputDistribution other, int level)
    {
        Approximation sum = default;
        foreach (var (output, difference) in variables.DifferencesOf(member.Variable, level).Index())
        {
            var error = one[output] * one.RelativeError + other[output] * other.RelativeError;
            sum += new Approximation((one[output] - other[output]) * difference, error * Math.Abs(difference));
        }

        return ValueOf(sum);
    }

    private GroupDerivatives DerivativesOf(int group, int level)
    {
        var solution = system.Solutions[group]!;
        GroupDerivatives Solve() =>
            new(solution, points[group]!.Limit!, variables.DifferencesOf(system.VariableOf(group), level));
        return Derivatives.GetValueOrDefault((group, level)) ?? (Derivatives[(group, level)] = solution.Guard(Solve));
    }

    private double SumGroupSensitivities(int parameter, int level)
    {
        Approximation sum = default;
        foreach (var (group, solution) in system.Solutions.Index())
        {
            if (solution is null || system.DerivativesOf(solution, parameter) is not { AreZero: false } rates)
            {
                continue;
            }

            sum += points[group]! switch
            {
                { Timeline: { } own } point => Weigh(own.InParameter(rates, point.Time), group, level),
                { Limit: not null } => DerivativesOf(group, level).InParameter(rates),
                _ => Weigh(rates.OfOutputs[timeIndex], group, level),
            };
        }

        return ValueOf(sum);
    }

    /// <summary>A dependent component: its group, its index in it, and the group's variable and solution.</summary>
    private sealed record Member(int Group, int Index, int Variable, GroupPoint Point);
}
