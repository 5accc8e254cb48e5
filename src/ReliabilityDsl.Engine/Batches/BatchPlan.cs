using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Batches;

/// <summary>
/// What stays the same when one query is answered for many values of the parameters: the MDD, the keys of the rows,
/// and the method for each component type. It is thread-safe. Each thread has a <see cref="BatchEvaluator"/>.
/// </summary>
internal sealed class BatchPlan
{
    /// <param name="mdd">The structure function φ.</param>
    /// <param name="query">A query that it <see cref="Supports"/>.</param>
    /// <param name="program">The program with the inputs. It receives the formulas of the components.</param>
    /// <param name="budget">The limits for the types that are solved once.</param>
    public BatchPlan(SystemMdd mdd, ResolvedQuery query, FormulaProgram program, ResourceBudget budget)
    {
        Mdd = mdd;
        Query = query;
        Program = program;
        KeysByMeasure = [.. query.Requested.Measures.Distinct().Select(measure => query.ListKeys(measure).ToArray())];
        RowCount = KeysByMeasure.Sum(keys => keys.Length) * query.When.Count;

        Component[] examples = [.. query.System.Components.DistinctBy(component => component.Type)];
        var indices = examples.Index().ToDictionary(entry => entry.Item.Type, entry => entry.Index);
        TypeIndices = Array.ConvertAll(query.System.Components, component => indices[component.Type]);
        foreach (var formula in examples.SelectMany(example => ParameterDependencies.Quantities(example.Type)))
        {
            program.Add(formula);
        }

        var varies = Array.ConvertAll(
            examples, example => ParameterDependencies.Quantities(example.Type).Any(program.Varies));
        DirectSolvers = [.. examples.Select(
            (example, i) => varies[i] ? DirectSolver.TryCreate(example.Type, query.When, program) : null)];
        ReboundTypes = [.. Enumerable.Range(0, examples.Length).Where(i => varies[i] && DirectSolvers[i] is null)];
        ReboundSystem =
            query.System.WithProcesses(Array.ConvertAll(ReboundTypes, i => examples[i]), SharedElements.None, []);
        var required = query.RequiredQuantities;
        ConstantSolutions = [.. examples.Select((example, i) =>
            varies[i] ? null : StateProbabilitySolver.Compute(example.Type, query.When, required, budget))];
    }

    public SystemMdd Mdd { get; }

    public ResolvedQuery Query { get; }

    public FormulaProgram Program { get; }

    /// <summary>The rows are ordered by measure, then by time, then by key, as in an analysis.</summary>
    public ResultKey[][] KeysByMeasure { get; }

    public int RowCount { get; }

    /// <summary>For each component, the index of its type in the following lists.</summary>
    public int[] TypeIndices { get; }

    /// <summary>For each type that does not depend on the inputs, its solution at each time index.</summary>
    public StateProbabilities[]?[] ConstantSolutions { get; }

    /// <summary>For each type that depends on the inputs and has a closed form, its solver.</summary>
    public DirectSolver?[] DirectSolvers { get; }

    /// <summary>The indices of the other types. They get exact values by late binding, and the full solvers.</summary>
    public int[] ReboundTypes { get; }

    /// <summary>One component for each of the <see cref="ReboundTypes"/>.</summary>
    public MultistateSystem ReboundSystem { get; }

    /// <summary>Whether every row follows from the state probabilities of independent components and one MDD.</summary>
    public static bool Supports(ResolvedQuery query, Quantity.Parameter[] inputs) =>
        query.System is { DependencyGroups: [], Shared: { Calendars: [], Storages: [], Events: [] } }
        && !query.When.IsOverPeriods
        && !query.HasSensitivityMeasure
        && !Array.Exists(inputs, input => input.IsStructural)
        && query.Requested.Measures.All(
            measure => measure.SystemFormula is not null && !measure.UsesLifetimeFormula(query));
}
