using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>
/// The oracle: every long-run measure straight from its definition, by running the lambda on all state vectors in exact rationals.
/// It knows repaired life cycles with rational means, and fixed probabilities.
/// </summary>
internal sealed class EnumerationOracle
{
    private readonly MultistateSystem system;
    private readonly ComponentType[] kinds;
    private readonly int[] stride;
    private readonly Rational[] phi, weight;

    public EnumerationOracle(MultistateSystem system)
    {
        this.system = system;
        kinds = Array.ConvertAll(system.Components, component => component.Type);
        stride = [.. kinds.Select((_, c) => kinds[..c].Aggregate(1, (product, kind) => product * kind.States.Length))];
        var vectors = Enumerable.Range(0, stride[^1] * kinds[^1].States.Length).ToArray();
        var structure = system.Structure.Compile(preferInterpretation: true);
        var q = Array.ConvertAll(kinds, Probabilities);
        phi = Array.ConvertAll(vectors, v =>
            structure(new StateVector(system, [.. kinds.Select((kind, c) => kind.States[StateOf(v, c)].Value)])));
        weight = Array.ConvertAll(vectors, v => Phi.Product([.. kinds.Select((_, c) => q[c][StateOf(v, c)])]));
        Values = [.. phi.Distinct().Order()];
    }

    public Rational[] Values { get; }

    /// <summary>State vectors are numbered from 0, with the first component running fastest.</summary>
    public int VectorCount => phi.Length;

    public int StateOf(int vector, int component) => vector / stride[component] % kinds[component].States.Length;

    public int With(int vector, int component, int state) => vector + (state - StateOf(vector, component)) * stride[component];

    public Rational PhiOf(int vector) => phi[vector];

    /// <summary>The true value for a row's measure and keys.</summary>
    public double ValueOf(Result row)
    {
        var m = row.Level ?? 0;
        var c = row.Component is null ? -1 : system.FindIndex(row.Component);
        var (j, k) = c < 0 ? (0, 0) : (State(c, row.State), State(c, row.Versus));
        int Up(int v) => phi[v] >= m ? 1 : 0;
        Rational Q() => E(v => 1 - Up(v));
        Rational QAt(int state) => E(v => 1 - Up(With(v, c, state)));
        Rational Shift(int v, int by) => phi[With(v, c, (StateOf(v, c) + by + kinds[c].States.Length) % kinds[c].States.Length)] - phi[v];
        Rational Failures(int part) => kinds[part] is not ComponentType.LifeCycle ? 0 : Phi.Sum(
            [.. kinds[part].StatePairs.Select(jump => E(v => Up(With(v, part, jump.From)) * (1 - Up(With(v, part, jump.To)))))]) / Length(part);
        Rational W() => Phi.Sum([.. kinds.Select((_, part) => Failures(part))]);

        var (top, bottom) = row.Measure.Name switch
        {
            "probability" => (E(v => phi[v] == m ? 1 : 0), Rational.One),
            "availability" => (E(v => Up(v)), 1),
            "unavailability" => (Q(), 1),
            "mean" => (E(v => phi[v]), 1),
            "failure-frequency" => (W(), 1),
            "mean-up-time" => (1 - Q(), W()),
            "mean-down-time" => (Q(), W()),
            "barlow-proschan" => (Failures(c), W()),
            "state-probability" => (E(v => StateOf(v, c) == j ? 1 : 0), 1),
            "conditional-availability" => (1 - QAt(j), 1),
            "conditional-mean" => (E(v => phi[With(v, c, j)]), 1),
            "n-birnbaum" => (E(v => Shift(v, 1).IsZero ? 0 : 1), 1),
            "p-birnbaum" => (E(v => Shift(v, -1).IsZero ? 0 : 1), 1),
            "n-birnbaum-effect" => (E(v => Shift(v, 1).Abs()), 1),
            "p-birnbaum-effect" => (E(v => Shift(v, -1).Abs()), 1),
            "b1" => (Q() - QAt(j), Length(c)),
            "b2" => (E(v => phi[With(v, c, j)] - phi[v]), Length(c)),
            "b1-scaled" => (Q() - QAt(j), 1),
            "b2-scaled" => (E(v => phi[With(v, c, j)] - phi[v]), 1),
            "birnbaum" => (QAt(kinds[c].WorstState) - QAt(kinds[c].BestState), 1),
            "vesely-fussell" => (E(v => kinds[c].States[StateOf(v, c)].Value < kinds[c].Values[^1] ? 1 - Up(v) : 0), Q()),
            "criticality" => (Q() - QAt(kinds[c].BestState), Q()),
            "raw" => (QAt(kinds[c].WorstState), Q()),
            "rrw" => (Q(), QAt(kinds[c].BestState)),
            "cm" => (E(v => phi[With(v, c, j)] > phi[With(v, c, k)] ? 1 : 0), 1),
            "cm-rate" => (QAt(k) - QAt(j), 1),
            "joint" => (E(v => MixedDifference(v, row.Component!.Split('&'), row.State!.Split('&'), row.Versus!.Split('&'))), 1),
            _ => throw new NotSupportedException($"The oracle does not know {row.Measure}."),
        };
        return bottom.IsZero ? top.Sign / 0.0 : (top / bottom).ToDouble();
    }

    private static Rational[] Probabilities(ComponentType kind)
    {
        var shares = kind is ComponentType.LifeCycle cycle
            ? cycle.SojournTimes.Select(stay => stay.ExactMean!.Value)
            : kind.InitialDistribution!.Select(p => p.Value);
        return [.. shares.Select(share => share / Phi.Sum([.. shares]))];
    }

    private int State(int component, string? name) => Array.FindIndex(kinds[component].States, state => state.Name == name);

    private Rational Length(int component) =>
        Phi.Sum([.. kinds[component].Transitions.Select(transition => transition.Time.ExactMean!.Value)]);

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

        var c = system.IndexOf(members[0]);
        Rational At(string state) => MixedDifference(With(vector, c, State(c, state)), members[1..], states[1..], versus[1..]);
        return At(states[0]) - At(versus[0]);
    }
}
