using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>
/// The value of a result row by the definition of its measure, on the <see cref="FlatChain"/> of the whole model. It
/// runs φ itself. A derivative is a difference quotient in rationals, with a step far below the precision of the test.
/// </summary>
internal sealed class FlatChainOracle(MultistateSystem system, FlatChain chain)
{
    public static readonly Rational Step = new(1, 1L << 40);

    private readonly Func<StateVector, Rational> structure = system.Structure.Compile(preferInterpretation: true);
    private readonly FlatSolution solution = new(chain, (_, _) => 1);
    private readonly Dictionary<string, FlatChainOracle> interventions = [];
    private readonly Dictionary<(int, int), Rational[]> stretchedLimits = [];
    private readonly Dictionary<Rational, double[]> distributions = [];

    private Rational[] Phi => field ??= [.. chain.States.Select(PhiOf)];

    /// <summary>The exact steady-state availability at a level, or the mean if there is no level.</summary>
    public Rational ExactMean(Rational? level) => MeanOf(solution.Limit, level);

    public double ValueOf(Result row)
    {
        var level = row.Level ?? 0;
        var time = row.Time;
        var component = row.Component is null ? -1 : system.FindIndex(row.Component);
        var type = component < 0 ? null : system.Components[component].Type;
        var state = type is null ? -1 : Array.FindIndex(type.States, each => each.Name == row.State);
        double Down(FlatChainOracle oracle) => oracle.Expect(time, x => oracle.Phi[x] < level);
        return row.Measure.Name switch
        {
            "mean" => Mean(time),
            "availability" => 1 - Down(this),
            "unavailability" => Down(this),
            "probability" => Expect(time, x => Phi[x] == level),
            "state-probability" => Expect(time, x => chain.States[x].States[component] == state),
            "vesely-fussell" => Expect(time, x => Phi[x] < level && IsDegraded(x, component)) / Down(this),
            "conditional-availability" => 1 - Down(Hold((component, state))),
            "conditional-mean" => Hold((component, state)).Mean(time),
            "birnbaum" => Down(Hold((component, type!.WorstState))) - Down(Hold((component, type.BestState))),
            "criticality" => (Down(this) - Down(Hold((component, type!.BestState)))) / Down(this),
            "raw" => Down(Hold((component, type!.WorstState))) / Down(this),
            "joint" => MixedDifference(row),
            "b1" or "b2" => Differentiate(component, state, row.Level),
            "b2-scaled" => Differentiate(component, state, null) / EntryRate(component, state),
            "n-birnbaum" => MeanChange(time, component, 1, change => change.IsZero ? 0 : 1),
            "p-birnbaum-effect" => MeanChange(time, component, -1, change => change.Abs()),
            "failure-frequency" => Frequency(Distribution(time), level, (_, _, _) => true),
            "barlow-proschan" => Frequency(Distribution(time), level, (_, _, cause) => cause == CauseOf(row))
                / Frequency(Distribution(time), level, (_, _, _) => true),
            "hellmich-berg-rate" => Frequency(Distribution(time), level, (x, y, _) => IsOnlyFailure(x, y, component)),
            "utilisation" => Expect(time, x => chain.States[x].Served[0].Count) / system.Shared.Crews[0].Size,
            "queue-length" => Expect(time, x => QueuesOf(chain.States[x], row.Component!)[0].Count),
            "reliability" => 1 - Unreliability(level, time!.Value),
            "unreliability" => Unreliability(level, time!.Value),
            "mttf" => MeanTimeToFailure(level),
            _ => throw new NotSupportedException(row.Measure.Name),
        };
    }

    /// <summary>The probability that the component or event of a row causes the first failure.</summary>
    public double FirstFailureProbability(Result row)
    {
        var times = Array.ConvertAll(Stop(row.Level!.Value).TimesBeforeEnd, time => time.ToDouble());
        return Frequency(times, row.Level.Value, (_, _, cause) => cause == CauseOf(row));
    }

    private List<int>[] QueuesOf(FlatState state, string name) =>
        system.Shared.Crews[0].Name == name ? state.CrewQueues : state.PartQueues;

    private Rational PhiOf(FlatState state) => structure(
        new StateVector(system, [.. system.Components.Select((c, i) => c.Type.States[state.States[i]].Value)]));

    private int CauseOf(Result row) => system.FindIndex(row.Component!) is >= 0 and var component
        ? component
        : system.Components.Length + Array.FindIndex(system.Shared.Events, each => each.Name == row.Component);

    private bool IsDegraded(int x, int component) => system.Components[component].Type is var type
        && type.States[chain.States[x].States[component]].Value < type.Values[^1];

    // The units are the components with two states.
    private bool IsOnlyFailure(int x, int y, int component) =>
        chain.States[x].States[component] == system.Components[component].Type.BestState
        && Enumerable.Range(0, system.Components.Length).All(i => system.Components[i].Type.States.Length != 2
            || (chain.States[x].States[i] != chain.States[y].States[i]) == (i == component));

    private double[] Distribution(Rational? time) => distributions.GetValueOrDefault(time ?? -1)
        ?? (distributions[time ?? -1] =
            time is { } at ? solution.At(at.ToDouble()) : Array.ConvertAll(solution.Limit, p => p.ToDouble()));

    private double Expect(Rational? time, Func<int, double> f) => Distribution(time).Select((p, x) => p * f(x)).Sum();

    private double Expect(Rational? time, Func<int, bool> holds) => Expect(time, x => holds(x) ? 1 : 0);

    private double Mean(Rational? time) => Expect(time, x => Phi[x].ToDouble());

    private Rational MeanOf(Rational[] p, Rational? level) =>
        FlatSolution.Sum(p.Zip(Phi, (weight, phi) => level is null ? weight * phi : weight * (phi >= level ? 1 : 0)));

    private FlatChainOracle Hold(params (int Component, int State)[] states)
    {
        var key = string.Join(';', states);
        if (!interventions.TryGetValue(key, out var oracle))
        {
            interventions[key] = oracle = new(system, new FlatChain(system, int.MaxValue, states.ToDictionary()));
        }

        return oracle;
    }

    private double MixedDifference(Result row)
    {
        var members = Array.ConvertAll(row.Component!.Split('&'), system.FindIndex);
        (int, int) Pick(string names, int i) =>
            (members[i],
                Array.FindIndex(system.Components[members[i]].Type.States, s => s.Name == names.Split('&')[i]));
        double At(string first, string second) => Hold(Pick(first, 0), Pick(second, 1)).Mean(row.Time);
        return At(row.State!, row.State!) - At(row.State!, row.Versus!) - At(row.Versus!, row.State!)
            + At(row.Versus!, row.Versus!);
    }

    private double Differentiate(int component, int state, Rational? level)
    {
        Rational Factor(int x, int cause) =>
            cause == component && chain.States[x].States[component] == state ? 1 / (1 + Step) : 1;
        var stretched = stretchedLimits.GetValueOrDefault((component, state))
            ?? (stretchedLimits[(component, state)] = new FlatSolution(chain, Factor).Limit);
        return ((MeanOf(stretched, level) - ExactMean(level)) / Step).ToDouble() / MeanSojournTime(component, state);
    }

    // The time until the component, alone and with free clocks, leaves the state.
    private double MeanSojournTime(int component, int state)
    {
        var exits = system.Components[component].Type.Transitions.Where(exit => exit.From == state);
        var alone = new ComponentType.SemiMarkov(
            [new("in", 1, []), new("out", 0, [])], [.. exits.Select(exit => exit with { From = 0, To = 1 })], null);
        var single = Exactly.System([new Component("alone", alone)], x => x[0]);
        return new FlatChainOracle(single, new FlatChain(single, int.MaxValue)).MeanTimeToFailure(1);
    }

    private double EntryRate(int component, int state) => chain.Transitions.Sum(each =>
        Distribution(null)[each.From] * each.Rate.ToDouble() * each.Entries.Count(
            entry => entry == (component, state)));

    private double MeanChange(Rational? time, int component, int direction, Func<Rational, Rational> size)
    {
        var type = system.Components[component].Type;
        double ChangeFrom(int x)
        {
            var from = chain.States[x].States[component];
            var to = (from + direction + type.States.Length) % type.States.Length;
            return type is ComponentType.SemiMarkov
                && !type.AllStatePairs.Contains(direction > 0 ? (from, to) : (to, from))
                ? 0
                : chain.Move(x, component, to)
                    .Sum(path => (path.Probability * size(PhiOf(path.State) - Phi[x])).ToDouble());
        }

        return Expect(time, ChangeFrom);
    }

    private double Frequency(double[] weights, Rational level, Func<int, int, int, bool> counts) => chain.Transitions
        .Where(each => Phi[each.From] >= level && Phi[each.To] < level && counts(each.From, each.To, each.Cause))
        .Sum(each => weights[each.From] * each.Rate.ToDouble());

    private FlatSolution Stop(Rational level) => new(chain, (x, _) => Phi[x] >= level ? 1 : 0);

    private double Unreliability(Rational level, Rational time) =>
        Stop(level).At(time.ToDouble()).Where((_, x) => Phi[x] < level).Sum();

    private double MeanTimeToFailure(Rational level) =>
        Stop(level) is var stopped && stopped.Ends.Any(x => Phi[x] >= level)
        ? double.PositiveInfinity
        : FlatSolution.Sum(stopped.TimesBeforeEnd).ToDouble();
}
