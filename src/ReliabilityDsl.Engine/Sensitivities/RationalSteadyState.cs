using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>
/// The long run of a small process in exact quantities, which know their derivatives. Differences could not tell a slope that is
/// far smaller than its probability, as happens where rates lie far apart.
/// </summary>
internal static class RationalSteadyState
{
    // Exact numbers grow with every step, and each step is later differentiated in every parameter.
    private const int MostStates = 200, MostSteps = 3000, MostBits = 1500;

    /// <summary>q(j), by state reduction. Null unless there is one closed class, of rational stays, that is small enough.</summary>
    public static Quantity[]? TrySolve(ComponentType kind)
    {
        var chain = EmbeddedDtmc.ForComponentType(kind);
        if (chain.ClosedClasses is not [{ States: { Length: > 1 and <= MostStates } states }] || !Array.TrueForAll(chain.Sojourns, IsRegular))
        {
            return null;
        }

        // As the parameter moves, a start with chance 0 might lead to another class.
        if (kind.InitialDistribution is { } start && Array.Exists(start, chance => chance.Value.IsZero && !chance.IsConstant))
        {
            return null;
        }

        var (matrix, holding) = (Array.ConvertAll(states, _ => new Quantity?[states.Length]), new Quantity[states.Length]);
        foreach (var (from, state) in states.Index())
        {
            // A race is taken by its rates: each state's weights may be scaled together with its mean stay.
            var stay = chain.Sojourns[state];
            Quantity Weight(Transition exit) => stay.HasCompetingTransitions ? Rational.One / exit.Time.ExactMean! : exit.Probability ?? Rational.One;
            holding[from] = stay.HasCompetingTransitions ? Rational.One : Sum(stay.Transitions.Select(exit => Weight(exit) * exit.Time.ExactMean!));
            foreach (var exit in stay.Transitions)
            {
                Add(ref matrix[from][Array.BinarySearch(states, exit.To)], Weight(exit));
            }
        }

        if (Stationary(matrix) is not { } vector)
        {
            return null;
        }

        Quantity[] times = [.. vector.Zip(holding, (share, time) => share * time)];
        var total = Sum(times);
        return [.. chain.ClosedClassIndex.Select((own, state) => own < 0 ? Rational.Zero : times[Array.BinarySearch(states, state)] / total)];
    }

    // A branch with chance 0 might open another class as a parameter moves.
    private static bool IsRegular(Sojourn stay) => stay.IsRational && Array.TrueForAll(stay.Probability, chance => chance > 0);

    private static Quantity[]? Stationary(Quantity?[][] matrix)
    {
        var (vector, steps) = (new Quantity[matrix.Length], 0);
        for (var k = matrix.Length - 1; k > 0; k--)
        {
            var outflow = Sum(matrix[k][..k]);
            foreach (var row in matrix[..k].Where(row => row[k] is not null))
            {
                var share = row[k] = row[k]! / outflow;
                foreach (var (to, weight) in matrix[k][..k].Index().Where(move => move.Item is not null))
                {
                    if (Add(ref row[to], share * weight!).Value.BitLength > MostBits || ++steps > MostSteps)
                    {
                        return null;
                    }
                }
            }
        }

        vector[0] = Rational.One;
        for (var k = 1; k < matrix.Length; k++)
        {
            vector[k] = Sum(matrix[..k].Select((row, from) => row[k] is { } share ? vector[from] * share : null));
            if (vector[k].Value.BitLength > MostBits)
            {
                return null;
            }
        }

        return vector;
    }

    private static Quantity Add(ref Quantity? sum, Quantity term) => sum = sum is null ? term : sum + term;

    private static Quantity Sum(IEnumerable<Quantity?> terms) => terms.OfType<Quantity>().Aggregate((sum, term) => sum + term);
}
