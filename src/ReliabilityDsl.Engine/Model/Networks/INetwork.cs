namespace ReliabilityDsl.Engine;

/// <summary>A network with its terminals, as a function of the capacities of its links.</summary>
internal interface INetwork
{
    Link[] Links { get; }

    /// <summary>Returns the exact value for one capacity of zero or more for each link.</summary>
    Rational Evaluate(ReadOnlySpan<Rational> capacities);
}
