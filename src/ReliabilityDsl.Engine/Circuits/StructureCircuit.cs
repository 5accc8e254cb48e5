using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Circuits;

/// <summary>A system's expression tree, read into gates.</summary>
/// <param name="Circuit">Owns the gates.</param>
/// <param name="Root">φ, right for every state vector provided that none reaches a hazard.</param>
/// <param name="Hazards">Where φ might have no value.</param>
internal sealed record StructureCircuit(Circuit Circuit, Gate Root, Hazards Hazards)
{
    private static readonly ConditionalWeakTable<MultistateSystem, StructureCircuit> Known = [];

    /// <summary>A system is read once. All who ask share its gates, and so must add none to them.</summary>
    public static StructureCircuit Of(MultistateSystem system) => Known.GetValue(system, unread => new ExpressionReader(unread).Read());
}
