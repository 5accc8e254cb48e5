namespace ReliabilityDsl.Engine;

/// <summary>A transition of a semi-Markov process.</summary>
/// <param name="From">The state that is left.</param>
/// <param name="To">The state that is entered.</param>
/// <param name="Time">The time from entering the first state until the transition.</param>
/// <param name="Probability">
/// The probability that this transition is chosen when the state is entered. If it is null, the transitions out of
/// the state compete, and the one with the shortest time happens.
/// </param>
internal sealed record Transition(int From, int To, Distribution Time, Quantity? Probability);
