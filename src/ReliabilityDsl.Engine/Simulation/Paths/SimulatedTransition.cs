namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>One way out of a state. A state that is never left has one exit, to itself, whose clock never rings.</summary>
internal struct SimulatedTransition
{
    public Clock Clock;

    /// <summary>States of the component.</summary>
    public int From, To;

    /// <summary>The place of To in <see cref="ProcessTable.States"/>.</summary>
    public int Stage;

    /// <summary>The exit that follows, where To has only one; otherwise −1.</summary>
    public int Then;

    /// <summary>Its place in <see cref="ComponentType.StatePairs"/>, or −1 if it is never taken.</summary>
    public int Jump;

    /// <summary>The chance that a stay ends this way, and E[stay; it ends this way].</summary>
    public double Chance, Time;

    /// <summary>Its hazard, where that does not depend on the age of the stay; otherwise 0.</summary>
    public double Rate;
}
