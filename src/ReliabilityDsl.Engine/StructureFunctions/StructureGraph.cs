using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>A system's expression tree, read into gates.</summary>
/// <param name="Factory">Owns the gates.</param>
/// <param name="Root">φ, right for every state vector provided that none reaches a hazard.</param>
/// <param name="DomainErrors">Where φ might have no value.</param>
internal sealed record StructureGraph(GateFactory Factory, Gate Root, DomainErrors DomainErrors)
{
    private static readonly ConditionalWeakTable<MultistateSystem, StructureGraph> Known = [];

    /// <summary>A system is read once. All who ask share its gates, and so must add none to them.</summary>
    public static StructureGraph FromSystem(MultistateSystem system) => Known.GetValue(system, unread => new ExpressionTreeReader(unread).Read());
}
