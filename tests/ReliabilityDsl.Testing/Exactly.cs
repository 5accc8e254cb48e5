using System.Linq.Expressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Testing;

/// <summary>The short way from a system to its computed rows.</summary>
internal static class Exactly
{
    public static MultistateSystem System(Component[] components, Expression<Func<StateVector, Rational>> structure) =>
        new("system", components, structure, []);

    public static SystemDiagram Diagram(MultistateSystem system)
    {
        var structure = StructureCircuit.Of(system);
        return HazardCheck.Reached(structure, new Budget()) is [var fault, ..] ? throw fault : SystemDiagram.Of(structure, new Budget());
    }

    public static int NodeCount(MultistateSystem system) => Diagram(system).Modules.Sum(module => module.Diagram.NodeCount);

    /// <summary>φ for these physical values, read off the diagram.</summary>
    public static Rational ValueAt(SystemDiagram system, Rational[] values)
    {
        var ranks = values.Select((value, component) => Array.IndexOf(system.ValuesOf(component), value));
        return system.Values[system.Evaluate([.. ranks, .. new int[system.Modules.Length]])];
    }

    public static List<Result> Rows(MultistateSystem system, params Measure[] measures) => Rows(system, new Question(measures));

    public static List<Result> Rows(MultistateSystem system, Question question)
    {
        var diagram = Diagram(system);
        return ExactAnalysis.Run(diagram, new Scope(system, question, diagram.Values), new Budget());
    }
}
