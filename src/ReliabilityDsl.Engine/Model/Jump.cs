using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>One way out of a state of a process. Immutable.</summary>
/// <param name="from">The state that is left.</param>
/// <param name="to">The state that is entered. It may be the same, which renews the stay.</param>
/// <param name="after">The time from entering the first until the jump.</param>
/// <param name="probability">With one, the next state is drawn first; without, this clock races the others out of its state.</param>
public sealed class Jump(string from, string to, Distribution after, Rational? probability = null)
{
    internal string From { get; } = ArgumentChecks.NonEmptyName(from);

    internal string To { get; } = ArgumentChecks.NonEmptyName(to);

    internal Distribution After { get; } = after ?? throw new ArgumentNullException(nameof(after));

    internal Rational? Probability { get; } = probability;
}
