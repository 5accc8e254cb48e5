using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>
/// A test oracle that computes each steady-state measure from its definition. It evaluates the structure function on
/// all state vectors in exact arithmetic. It supports repairable life cycles with rational means, and fixed
/// probabilities.
/// </summary>
internal sealed class EnumerationOracle
{
    private readonly ComponentType[] types;
    private readonly int[] stride;
    private readonly Rational[] phi, weight;
    private readonly Dictionary<(Rational Level, int Component, int State), Rational> unavailabilities = [];

    public EnumerationOracle(MultistateSystem system)
    {
        System = system;
        types = Array.ConvertAll(system.Components, component => component.Type);
        stride =
            [.. types.Select((_, c) => types[..c].Aggregate(1, (product, type) => product * type.States.Length))];
        var vectors = Enumerable.Range(0, stride[^1] * types[^1].States.Length).ToArray();
        var structure = system.Structure.Compile(preferInterpretation: true);
        var q = Array.ConvertAll(types, Probabilities);
        phi = Array.ConvertAll(vectors, v =>
            structure(new StateVector(system, [.. types.Select((type, c) => type.States[StateOf(v, c)].Value)])));
        weight = Array.ConvertAll(vectors, v => Phi.Product([.. types.Select((_, c) => q[c][StateOf(v, c)])]));
        Values = [.. phi.Distinct().Order()];
    }

    public MultistateSystem System { get; }

    public Rational[] Values { get; }

    /// <summary>State vectors are numbered from 0, with the first component running fastest.</summary>
    public int VectorCount => phi.Length;

    public int StateOf(int vector, int component) => vector / stride[component] % types[component].States.Length;

    public int With(int vector, int component, int state) =>
        vector + (state - StateOf(vector, component)) * stride[component];

    public Rational PhiOf(int vector) => phi[vector];

    /// <summary>Returns the exact value for a row's measure and keys.</summary>
    public double ValueOf(Result row)
    {
        var m = row.Level ?? 0;
        var c = row.Component is null ? -1 : System.FindIndex(row.Component);
        var (j, k) = c < 0 ? (0, 0) : (FindState(c, row.State), FindState(c, row.Versus));
        int Up(int v) => phi[v] >= m ? 1 : 0;
        Rational Q() => Unavailability(m, component: -1, state: 0);
        Rational QAt(int state) => Unavailability(m, c, state);
        Rational Shift(int v, int by) =>
            phi[With(v, c, (StateOf(v, c) + by + types[c].States.Length) % types[c].States.Length)] - phi[v];
        Rational FailureFrequency(int component) => types[component] is not ComponentType.LifeCycle ? 0 : Phi.Sum(
            [.. types[component].StatePairs.Select(pair => E(v =>
                Up(With(v, component, pair.From)) * (1 - Up(With(v, component, pair.To)))))]) / CycleLength(component);
        Rational W() => Phi.Sum([.. types.Select((_, component) => FailureFrequency(component))]);

        var (numerator, denominator) = row.Measure.Name switch
        {
            "probability" => (E(v => phi[v] == m ? 1 : 0), Rational.One),
            "availability" => (E(v => Up(v)), 1),
            "unavailability" => (Q(), 1),
            "mean" => (E(v => phi[v]), 1),
            "failure-frequency" => (W(), 1),
            "mean-up-time" => (1 - Q(), W()),
            "mean-down-time" => (Q(), W()),
            "barlow-proschan" => (FailureFrequency(c), W()),
            "state-probability" => (E(v => StateOf(v, c) == j ? 1 : 0), 1),
            "conditional-availability" => (1 - QAt(j), 1),
            "conditional-mean" => (E(v => phi[With(v, c, j)]), 1),
            "n-birnbaum" => (E(v => Shift(v, 1).IsZero ? 0 : 1), 1),
            "p-birnbaum" => (E(v => Shift(v, -1).IsZero ? 0 : 1), 1),
            "n-birnbaum-effect" => (E(v => Shift(v, 1).Abs()), 1),
            "p-birnbaum-effect" => (E(v => Shift(v, -1).Abs()), 1),
            "b1" => (Q() - QAt(j), CycleLength(c)),
            "b2" => (E(v => phi[With(v, c, j)] - phi[v]), CycleLength(c)),
            "b1-scaled" => (Q() - QAt(j), 1),
            "b2-scaled" => (E(v => phi[With(v, c, j)] - phi[v]), 1),
            "birnbaum" => (QAt(types[c].WorstState) - QAt(types[c].BestState), 1),
            "vesely-fussell" =>
                (E(v => types[c].States[StateOf(v, c)].Value < types[c].Values[^1] ? 1 - Up(v) : 0), Q()),
            "criticality" => (Q() - QAt(types[c].BestState), Q()),
            "raw" => (QAt(types[c].WorstState), Q()),
            "rrw" => (Q(), QAt(types[c].BestState)),
            "cm" => (E(v => phi[With(v, c, j)] > phi[With(v, c, k)] ? 1 : 0), 1),
            "cm-rate" => (QAt(k) - QAt(j), 1),
            "joint" =>
                (E(v =>
                    MixedDifference(v, row.Component!.Split('&'), row.State!.Split('&'), row.Versus!.Split('&'))),
                        1),
            _ => throw new NotSupportedException($"The oracle does not know {row.Measure}."),
        };
        return denominator.IsZero ? numerator.Sign / 0.0 : (numerator / denominator).ToDouble();
    }

    private static Rational[] Probabilities(ComponentType type)
    {
        var weights = type is ComponentType.LifeCycle cycle
            ? cycle.SojournTimes.Select(time => time.ExactMean!.Value)
            : type.InitialDistribution!.Select(p => p.Value);
        return [.. weights.Select(weight => weight / Phi.Sum([.. weights]))];
    }

    /// <summary>Returns Q with a component held in a state, or Q itself if the component is −1.</summary>
    private Rational Unavailability(Rational level, int component, int state) =>
        unavailabilities.TryGetValue((level, component, state), out var known)
            ? known
            : unavailabilities[(level, component, state)] =
                E(v => phi[component < 0 ? v : With(v, component, state)] < level ? 1 : 0);

    private int FindState(int component, string? name) =>
        Array.FindIndex(types[component].States, state => state.Name == name);

    private Rational CycleLength(int component) =>
        Phi.Sum([.. types[component].Transitions.Select(transition => transition.Time.ExactMean!.Value)]);

    /// <summary>Returns the expectation of a function of the state vector.</summary>
    private Rational E(Func<int, Rational> cost)
    {
        var sum = Rational.Zero;
        for (var vector = 0; vector < phi.Length; vector++)
        {
            sum = cost(vector) is { IsZero: false } value ? sum + weight[vector] * value : sum;
        }

        return sum;
    }

    private Rational MixedDifference(int vector, string[] members, string[] states, string[] versus)
    {
        if (members.Length == 0)
        {
            return phi[vector];
        }

        var c = System.IndexOf(members[0]);
        Rational At(string state) =>
            MixedDifference(With(vector, c, FindState(c, state)), members[1..], states[1..], versus[1..]);
        return At(states[0]) - At(versus[0]);
    }
}
