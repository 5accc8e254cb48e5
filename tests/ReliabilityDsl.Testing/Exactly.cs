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
        HazardCheck.Verify(structure, new Budget());
        return SystemDiagram.Of(structure, new Budget());
    }

    /// <summary>φ for these physical values, read off the diagram.</summary>
    public static Rational ValueAt(SystemDiagram system, Rational[] values)
    {
        var ranks = values.Select((value, component) => Array.IndexOf(system.ValuesOf(component), value)).ToList();
        foreach (var (inputs, diagram, _) in system.Modules)
        {
            ranks.Add(inputs.Index()
                .Aggregate(0, (node, input) => diagram.Child(node, input.Index, ranks[input.Item])) - diagram.FirstTerminal);
        }

        return system.Values[ranks[^1]];
    }

    public static List<Result> Rows(MultistateSystem system, params Measure[] measures) => Rows(system, new Question(measures));

    public static List<Result> Rows(MultistateSystem system, Question question)
    {
        var diagram = Diagram(system);
        return ExactAnalysis.Run(diagram, new Scope(system, question, diagram.Values), new Budget());
    }
}
