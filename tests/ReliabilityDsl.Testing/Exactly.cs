using System.Linq.Expressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Testing;

/// <summary>Shortcuts from a system to its MDD and its exact results.</summary>
internal static class Exactly
{
    public static MultistateSystem System(Component[] components, Expression<Func<StateVector, Rational>> structure) =>
        new("system", components, structure, []);

    public static SystemMdd Diagram(MultistateSystem system)
    {
        var structure = StructureGraph.FromSystem(system);
        return DomainErrorCheck.FindReachable(system, new ResourceBudget()) is [var error,
            ..] ? throw error : SystemMdd.Build(structure, new ResourceBudget());
    }

    public static int NodeCount(MultistateSystem system) => Diagram(system).Modules.Sum(module => module.Mdd.NodeCount);

    /// <summary>Evaluates the MDD of φ for these component values.</summary>
    public static Rational ValueAt(SystemMdd system, Rational[] values)
    {
        var ranks = values.Select((value, component) => Array.IndexOf(system.ValuesOf(component), value));
        return system.Values[system.Evaluate([.. ranks, .. new int[system.Modules.Length]])];
    }

    public static List<Result> Rows(MultistateSystem system, params Measure[] measures) =>
        Rows(system, new AnalysisQuery(measures));

    public static List<Result> Rows(MultistateSystem system, AnalysisQuery query)
    {
        var mdd = Diagram(system);
        return [.. ExactAnalysis.Run(mdd, new ResolvedQuery(system, query, mdd.Values), new ResourceBudget())];
    }
}
