using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>A transition of a semi-Markov process, for <see cref="Component.Process"/>. It is immutable.</summary>
/// <param name="from">The state that is left.</param>
/// <param name="to">The state that is entered. It may be the same state, which starts a new sojourn.</param>
/// <param name="after">The time from entering the first state until the transition.</param>
/// <param name="probability">
/// The probability that this transition is chosen when the state is entered. If it is null, the transitions out of
/// the state compete, and the one with the shortest time happens.
/// </param>
public sealed class Jump(string from, string to, Distribution after, Rational? probability = null)
{
    internal string From { get; } = ArgumentChecks.NonEmptyName(from);

    internal string To { get; } = ArgumentChecks.NonEmptyName(to);

    internal Distribution After { get; } = after ?? throw new ArgumentNullException(nameof(after));

    internal Rational? Probability { get; } = probability;
}
