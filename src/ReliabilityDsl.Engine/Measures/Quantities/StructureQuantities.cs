using System.Numerics;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>The kinds of state vector that can be listed and counted.</summary>
internal enum VectorKind
{
    Path,
    Cut,
    Critical,
}

/// <summary>One path, cut or critical vector in a list.</summary>
/// <param name="Values">The components in the vector with their values, in the order of the model.</param>
/// <param name="TimeIndex">The time index of the probability.</param>
/// <param name="Probability">
/// The probability that the components are at or below a cut vector, or at or above a path vector. It is null if no
/// state probabilities were given.
/// </param>
internal sealed record ListedVector((string, Rational)[] Values, int TimeIndex = 0, double? Probability = null);

/// <summary>The basic quantities from which the structural measures are defined.</summary>
/// <remarks>
/// A method named WhyNot… returns null if the condition holds, and otherwise the reason. <i>Uniform</i> means that all
/// states of the other components are equally likely. A level is an index in <see cref="ResolvedQuery.Levels"/>, and a
/// rank is an index in <see cref="ComponentType.Values"/>.
/// </remarks>
internal abstract class StructureQuantities(ResolvedQuery query)
{
    public ResolvedQuery Query { get; } = query;

    /// <summary>Whether all components have the same lowest and the same highest value.</summary>
    public abstract bool HasCommonScale { get; }

    /// <summary>Whether path and cut vectors are ordered by probability. Otherwise they are ordered by size.</summary>
    public abstract bool HasProbabilities { get; }

    public abstract string? WhyNotMonotone();

    public abstract string? WhyNotCoherent();

    /// <summary>The reason why φ(j, …, j) = j does not hold.</summary>
    public abstract string? WhyNotDiagonal();

    public abstract string? WhyNotRelevant(RelevanceCondition condition, int component);

    public abstract string? WhyNotInClass(RelevanceCondition condition);

    /// <summary>The uniform Q(lower) − Q(upper), for two ranks of the component.</summary>
    public abstract double UniformGain(int component, int upper, int lower, int level);

    /// <summary>The uniform P(φ(upper) ≥ m > φ(lower)), for two ranks of the component.</summary>
    public abstract double UniformCrossing(int component, int upper, int lower, int level);

    /// <summary>
    /// The mixed difference, over all members but the first, of the uniform P(φ(state) = m > φ(versus)) of the first.
    /// </summary>
    /// <param name="contrast">The members and their states.</param>
    /// <param name="level">The index of m.</param>
    /// <param name="stepwise">Whether to sum over the first member's adjacent values between its two states.</param>
    public abstract double UniformJoint(JointContrast contrast, int level, bool stepwise);

    /// <summary>
    /// Converts a uniform probability to an exact fraction. Returns null if there are so many state vectors that a
    /// double does not determine the fraction.
    /// </summary>
    public abstract Rational? ToExactFraction(double fraction);

    /// <summary>For k = 1, 2, …, the probability that the k-th component failure takes φ below the level.</summary>
    public abstract Rational[] Signature(int level);

    /// <summary>The number of vectors at the key's level. Critical vectors are those of the key's component.</summary>
    public abstract BigInteger CountVectors(VectorKind kind, ResultKey key);

    /// <summary>For each order, the number of vectors that have that many components.</summary>
    public abstract BigInteger[] CountVectorsByOrder(VectorKind kind, ResultKey key);

    /// <summary>
    /// The first <see cref="AnalysisQuery.MaxVectors"/> vectors. With probabilities, there is one list for each time.
    /// </summary>
    public abstract IEnumerable<ListedVector> ListVectors(VectorKind kind, ResultKey key);
}
