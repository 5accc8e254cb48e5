using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>The structure function φ of a system, as a graph of gates.</summary>
/// <param name="Factory">The factory that created the gates.</param>
/// <param name="Root">The gate for φ. Its value is correct for every state vector that causes no domain error.</param>
/// <param name="DomainErrors">The operations that may be undefined.</param>
internal sealed record StructureGraph(GateFactory Factory, Gate Root, DomainErrors DomainErrors)
{
    private static readonly ConditionalWeakTable<MultistateSystem, StructureGraph> Cache = [];

    /// <summary>
    /// Returns the gate graph of a system. The graph is cached and shared, so callers must not add gates to it.
    /// </summary>
    public static StructureGraph FromSystem(MultistateSystem system) =>
        Cache.GetValue(system.Prototype, key => new ExpressionTreeReader(key).Read());
}
