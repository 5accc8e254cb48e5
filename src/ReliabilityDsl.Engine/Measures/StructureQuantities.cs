using System.Numerics;

namespace ReliabilityDsl.Engine.Measures;

internal enum VectorKind
{
    Path,
    Cut,
    Critical,
}

/// <summary>One vector of a list.</summary>
/// <param name="Values">The components that it names, in the model's order.</param>
/// <param name="TimeIndex">The time index of its probability.</param>
/// <param name="Probability">That of the components being at or below a cut, or at or above a path; null if none are known.</param>
internal sealed record ListedVector((string, Rational)[] Values, int TimeIndex = 0, double? Probability = null);

/// <summary>
/// The quantities from which the measures of structure alone are defined. A question of soundness is answered by null for "yes", or by
/// the reason for "no". <i>Uniform</i> means that all states of the other components are equally likely. A level is a place in
/// <see cref="ResolvedQuery.Levels"/>, and a rank one in <see cref="ComponentType.Values"/>.
/// </summary>
internal abstract class StructureQuantities(ResolvedQuery scope)
{
    public ResolvedQuery Query { get; } = scope;

    /// <summary>Whether all components share their lowest and their highest value.</summary>
    public abstract bool HasCommonScale { get; }

    /// <summary>Whether path and cut vectors come likeliest first, and not smallest first.</summary>
    public abstract bool HasProbabilities { get; }

    public abstract string? WhyNotMonotone();

    public abstract string? WhyNotCoherent();

    /// <summary>Why φ(j, …, j) = j fails.</summary>
    public abstract string? WhyNotDiagonal();

    public abstract string? WhyNotRelevant(RelevanceCondition condition, int component);

    public abstract string? WhyNotInClass(RelevanceCondition condition);

    /// <summary>Uniform Q(lower) − Q(upper), for two ranks.</summary>
    public abstract double UniformGain(int component, int upper, int lower, int level);

    /// <summary>Uniform P(φ(upper) ≥ m > φ(lower)).</summary>
    public abstract double UniformCrossing(int component, int upper, int lower, int level);

    /// <summary>Uniform P(φ = m with the first member at its state, φ &lt; m at its versus), in mixed difference over the rest.</summary>
    /// <param name="contrast">The members and their states.</param>
    /// <param name="level">The place of m.</param>
    /// <param name="stepwise">Whether to sum over the first member's steps from the one state to the other, in place of one leap.</param>
    public abstract double UniformJoint(JointContrast contrast, int level, bool stepwise);

    /// <summary>A uniform probability as a fraction, where the state vectors are few enough for that to be certain.</summary>
    public abstract Rational? ToExactFraction(double share);

    /// <summary>For k = 1, 2, …, the chance that the k-th failure takes φ below the level.</summary>
    public abstract Rational[] Signature(int level);

    /// <summary>How many vectors the cell's level has; critical ones are those of its component.</summary>
    public abstract BigInteger CountVectors(VectorKind kind, ResultKey at);

    /// <summary>For each number of components, how many of the vectors name that many.</summary>
    public abstract BigInteger[] CountVectorsByOrder(VectorKind kind, ResultKey at);

    /// <summary>The first <see cref="AnalysisQuery.MaxVectors"/> of them; with probabilities, a list for each time.</summary>
    public abstract IEnumerable<ListedVector> ListVectors(VectorKind kind, ResultKey at);
}
