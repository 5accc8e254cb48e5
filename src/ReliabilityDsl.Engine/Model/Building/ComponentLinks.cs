using System.Collections.Immutable;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The interactions of a component that is built in code. They refer to names and objects, and
/// <see cref="DependenceResolver"/> turns those into the indices of one model.
/// </summary>
/// <param name="Clocks">One entry for each of the <see cref="ComponentType.Transitions"/>.</param>
/// <param name="Immediates">The immediate transitions, in the order in which they were added.</param>
internal sealed record ComponentLinks(ClockLinks[] Clocks, ImmutableList<ImmediateLinks> Immediates);

/// <summary>A <see cref="ClockControl"/> that is not yet resolved.</summary>
internal sealed record ClockLinks(StateFormula? Speed, Crew? Crew, Stock? Stock, Rational Priority);

/// <summary>An <see cref="ImmediateTransition"/> that is not yet resolved.</summary>
internal sealed record ImmediateLinks(
    int From, (int To, Quantity Probability)[] Targets, StateFormula? Condition, ModelEvent? Event);
