using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>
/// Solves the steady state of a small process by GTH elimination in exact quantities, which can be differentiated
/// exactly. Finite differences cannot resolve a derivative that is much smaller than its probability, and that happens
/// when the rates are very different.
/// </summary>
internal static class RationalSteadyState
{
    // The fractions grow with every operation, and each operation is later differentiated for every parameter. The
    // limits were chosen by experience.
    private const int MaxStates = 200, MaxOperations = 3000, MaxBits = 1500;

    /// <summary>
    /// Returns the state probabilities q(j). Returns null unless the process has one closed class that is small enough,
    /// and all its sojourns are rational.
    /// </summary>
    public static Quantity[]? TrySolve(ComponentType type)
    {
        var dtmc = EmbeddedDtmc.ForComponentType(type);
        if (dtmc.ClosedClasses is not [{ States: { Length: > 1 and <= MaxStates } states }]
            || !Array.TrueForAll(dtmc.Sojourns, sojourn => sojourn.IsRational)
            || MayReachOtherClasses(type, dtmc))
        {
            return null;
        }

        var matrix = Array.ConvertAll(states, _ => new Quantity?[states.Length]);
        var means = new Quantity[states.Length];
        foreach (var (row, state) in states.Index())
        {
            // The weights and the mean of a state may be scaled together. So competing transitions can use their rates
            // as weights, with the mean 1.
            var sojourn = dtmc.Sojourns[state];
            Quantity Weight(Transition transition) => sojourn.HasCompetingTransitions
                ? Rational.One / transition.Time.ExactMean!
                : transition.Probability ?? Rational.One;
            means[row] = sojourn.HasCompetingTransitions
                ? Rational.One
                : Sum(sojourn.Transitions.Select(transition => Weight(transition) * transition.Time.ExactMean!));
            foreach (var transition in sojourn.Transitions)
            {
                AddTo(ref matrix[row][Array.BinarySearch(states, transition.To)], Weight(transition));
            }
        }

        if (!TryEliminate(matrix) || TrySubstituteBack(matrix) is not { } stationary)
        {
            return null;
        }

        Quantity[] times = [.. stationary.Zip(means, (visits, mean) => visits * mean)];
        var total = Sum(times);
        return [.. dtmc.ClosedClassIndex.Select((closedClass, state) =>
            closedClass < 0 ? Rational.Zero : times[Array.BinarySearch(states, state)] / total)];
    }

    // A transition or an initial state with probability 0 may become possible when a parameter changes.
    private static bool MayReachOtherClasses(ComponentType type, EmbeddedDtmc dtmc) =>
        Array.Exists(dtmc.Sojourns, sojourn => !Array.TrueForAll(sojourn.Probability, probability => probability > 0))
        || Array.Exists(type.InitialDistribution ?? [], initial => initial.Value.IsZero && !initial.IsConstant);

    // A null entry is 0. Returns false if a limit is exceeded.
    private static bool TryEliminate(Quantity?[][] matrix)
    {
        var operations = 0;
        for (var k = matrix.Length - 1; k > 0; k--)
        {
            var outflow = Sum(matrix[k][..k]);
            foreach (var row in matrix[..k].Where(row => row[k] is not null))
            {
                var factor = row[k] = row[k]! / outflow;
                foreach (var (to, weight) in matrix[k][..k].Index().Where(entry => entry.Item is not null))
                {
                    if (AddTo(ref row[to], factor * weight!).Value.BitLength > MaxBits || ++operations > MaxOperations)
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    private static Quantity[]? TrySubstituteBack(Quantity?[][] matrix)
    {
        var vector = new Quantity[matrix.Length];
        vector[0] = Rational.One;
        for (var k = 1; k < matrix.Length; k++)
        {
            vector[k] = Sum(matrix[..k].Select((row, from) => row[k] is { } factor ? vector[from] * factor : null));
            if (vector[k].Value.BitLength > MaxBits)
            {
                return null;
            }
        }

        return vector;
    }

    private static Quantity AddTo(ref Quantity? sum, Quantity term) => sum = sum is null ? term : sum + term;

    private static Quantity Sum(IEnumerable<Quantity?> terms) =>
        terms.OfType<Quantity>().Aggregate((sum, term) => sum + term);
}
