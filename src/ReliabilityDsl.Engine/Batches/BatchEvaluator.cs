using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Batches;

/// <summary>
/// Computes the rows of a <see cref="BatchPlan"/> at many points, such as draws or the points of a sweep. The points
/// of a batch pass through the MDD in SIMD lanes, as the time points of a curve do. It serves one thread.
/// </summary>
internal sealed class BatchEvaluator
{
    // A batch is large enough to pay for the tables of its passes, and small enough to stay in the cache.
    private const int TargetSolutions = 16_384, MinInputs = 32, MaxInputs = 128;

    private readonly BatchPlan plan;
    private readonly int timeCount;

    // For each input of the MDD, the solution of each type, and the same by component. An input is one time index of
    // one point.
    private readonly StateProbabilities[][] byType;
    private readonly StateProbabilities[][] byComponent;
    private readonly int[] columns;
    private int count;

    public BatchEvaluator(BatchPlan plan)
    {
        this.plan = plan;
        timeCount = plan.Query.When.Count;
        var inputs = Math.Clamp(TargetSolutions / (plan.TypeIndices.Length + 1), MinInputs, MaxInputs);
        columns = new int[Math.Max(1, inputs / FourDoubles.Count * FourDoubles.Count / timeCount)];
        byType = new StateProbabilities[columns.Length * timeCount][];
        byComponent = new StateProbabilities[byType.Length][];
        for (var input = 0; input < byType.Length; input++)
        {
            byType[input] = [.. plan.DirectSolvers.Select(
                (solver, type) => solver?.CreateSolution() ?? plan.ConstantSolutions[type]?[input % timeCount]!)];
            byComponent[input] = Array.ConvertAll(plan.TypeIndices, type => byType[input][type]);
        }
    }

    public bool IsFull => count == columns.Length;

    /// <summary>Receives the column of each point at which a value of φ has a probability that counts as 0.</summary>
    public Action<int>? OnUnderflow { get; init; }

    /// <summary>Adds a point to the batch, or returns false if it needs an analysis of its own.</summary>
    /// <param name="values">The values of the plan's program, after an evaluation that was reliable.</param>
    /// <param name="column">The column of the results that receives its rows.</param>
    /// <param name="getExactValues">Gives the inputs by name, if a type needs late binding.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public bool TryAdd(
        double[] values, int column, Func<IReadOnlyDictionary<string, Rational>> getExactValues, ResourceBudget budget)
    {
        var first = count * timeCount;
        var solvers = plan.DirectSolvers;
        for (var type = 0; type < solvers.Length; type++)
        {
            if (solvers[type] is not { } solver)
            {
                continue;
            }

            if (!solver.Accepts(values))
            {
                return false;
            }

            for (var timeIndex = 0; timeIndex < timeCount; timeIndex++)
            {
                solver.Solve(values, timeIndex, byType[first + timeIndex][type]);
            }
        }

        if (plan.ReboundTypes.Length > 0 && !TrySolveReboundTypes(getExactValues(), first, budget))
        {
            return false;
        }

        columns[count++] = column;
        return true;
    }

    /// <summary>Computes the points of the batch, empties it, and returns their number.</summary>
    /// <param name="results">For each row, an array with a column for each point.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public int Flush(double[][] results, ResourceBudget budget)
    {
        if (count == 0)
        {
            return 0;
        }

        using var solution = new ExactSolution(plan.Mdd, plan.Query, byComponent[..(count * timeCount)], budget);
        for (var point = 0; point < count; point++)
        {
            for (var timeIndex = 0; timeIndex < timeCount; timeIndex++)
            {
                var input = point * timeCount + timeIndex;
                FillColumn(results, columns[point], timeIndex, solution.QuantitiesAt(input));
                if (OnUnderflow is not null && Array.IndexOf(solution.OutputDistribution[input], 0.0) >= 0)
                {
                    OnUnderflow(columns[point]);
                }
            }
        }

        var computed = count;
        count = 0;
        return computed;
    }

    private void FillColumn(double[][] results, int column, int timeIndex, SystemQuantities quantities)
    {
        var firstRow = 0;
        foreach (var keys in plan.KeysByMeasure)
        {
            var row = firstRow + timeIndex * keys.Length;
            foreach (var key in keys)
            {
                results[row++][column] = key.Measure.SystemFormula!(quantities, key);
            }

            firstRow += timeCount * keys.Length;
        }
    }

    // The analysis of the single point reports any error, with its location.
    private bool TrySolveReboundTypes(IReadOnlyDictionary<string, Rational> values, int first, ResourceBudget budget)
    {
        if (ParameterBinding.TryCreate([plan.ReboundSystem], plan.Program.Inputs, values, []) is not { } binding)
        {
            return false;
        }

        try
        {
            var required = plan.Query.RequiredQuantities;
            foreach (var (type, component) in plan.ReboundTypes.Zip(binding.Systems[0].Components))
            {
                var solutions = StateProbabilitySolver.Compute(component.Type, plan.Query.When, required, budget);
                for (var timeIndex = 0; timeIndex < timeCount; timeIndex++)
                {
                    byType[first + timeIndex][type] = solutions[timeIndex];
                }
            }
        }
        catch (Exception failure) when (failure is ModelException or LimitException)
        {
            return false;
        }

        for (var input = first; input < first + timeCount; input++)
        {
            byComponent[input] = Array.ConvertAll(plan.TypeIndices, type => byType[input][type]);
        }

        return true;
    }
}
