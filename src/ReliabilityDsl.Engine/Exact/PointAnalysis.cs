using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>Computes the measures that have a value at a time point or in the steady state.</summary>
internal static class PointAnalysis
{
    // Time points are evaluated in batches whose tables have about this many entries, which is 16 MB of doubles.
    private const int BatchEntries = 1 << 21;

    /// <summary>Adds the rows of each measure to the table.</summary>
    /// <returns>The <see cref="UnderflowDetector.Note"/>.</returns>
    public static string? Run(
        Measure[] measures, SystemMdd mdd, ResolvedQuery query, ResourceBudget budget, ResultTable table)
    {
        var measureRows = Array.ConvertAll(measures, measure => new MeasureRows(table, query, measure));
        var underflow = new UnderflowDetector(mdd, query, measures, budget);
        foreach (var (timeIndex, (point, solution, index)) in Solve(mdd, query, budget).Index())
        {
            foreach (var rows in measureRows)
            {
                point.Fill(table, rows, timeIndex);
            }

            underflow.Examine(solution, index, query.When.Entry(timeIndex));
        }

        return underflow.Note;
    }

    /// <summary>Visits the quantities at each time of the query, with a coarse version that shows the error.</summary>
    public static void Evaluate(
        SystemMdd mdd,
        ResolvedQuery query,
        ResourceBudget budget,
        Action<int, SystemQuantities, SystemQuantities> visit)
    {
        foreach (var (timeIndex, (point, _, _)) in Solve(mdd, query, budget).Index())
        {
            visit(timeIndex, point.Quantities, point.CoarseQuantities);
        }
    }

    // A point, with its batch and its index there, is valid only until the next one is requested.
    private static IEnumerable<(Point, ExactSolution, int)> Solve(
        SystemMdd mdd, ResolvedQuery query, ResourceBudget budget)
    {
        var componentStates = StateProbabilitySolver.Compute(query, budget);
        var derivatives = query.HasSensitivityMeasure ? ParameterDerivatives.Compute(query, budget) : null;
        var timeIndex = 0;
        foreach (var batch in componentStates.Chunk(BatchSize(mdd, query)))
        {
            // The difference between the solution and a coarser one estimates the numerical error.
            using var solution = new ExactSolution(mdd, query, batch, budget);
            using var coarse = StateProbabilitySolver.CoarseSolutions(batch) is { } coarseStates
                ? new ExactSolution(mdd, query, coarseStates, budget)
                : null;
            for (var index = 0; index < batch.Length; index++, timeIndex++)
            {
                var states = batch[index];
                var quantities = solution.QuantitiesAt(index, derivatives?[timeIndex]);
                var point = new Point(
                    states,
                    derivatives?[timeIndex],
                    quantities,
                    coarse is null && derivatives is null
                        ? quantities
                        : (coarse ?? solution).QuantitiesAt(index, derivatives?[timeIndex].Coarse),
                    coarse is not null && states.Where((state, i) => mdd.IsInput[i] && state.Coarse is not null).Any());
                yield return (point, solution, index);
            }
        }
    }

    // A whole number of SIMD vectors.
    private static int BatchSize(SystemMdd mdd, ResolvedQuery query)
    {
        var entriesPerTime = (mdd.ComponentSlotCount + 1L) * (query.Levels.Length + 1) + mdd.Values.Length;
        return FourDoubles.Count * (int)(1 + BatchEntries / entriesPerTime / FourDoubles.Count);
    }

    /// <summary>The solution at one time point, and the coarse solution that gives its error.</summary>
    private sealed record Point(
        StateProbabilities[] States,
        ParameterDerivatives? Derivatives,
        SystemQuantities Quantities,
        SystemQuantities CoarseQuantities,
        bool HasNumericalInput)
    {
        public void Fill(ResultTable table, MeasureRows rows, int timeIndex)
        {
            for (var keyIndex = 0; keyIndex < rows.Keys.Count; keyIndex++)
            {
                var key = rows.Keys[keyIndex];
                var row = rows.RowOf(timeIndex, keyIndex);
                table.SetValue(row, key.Measure.SystemFormula!(Quantities, key));
                if (IsNumerical(key))
                {
                    table.SetErrorEstimate(row, key.Measure.SystemFormula(CoarseQuantities, key));
                }
            }
        }

        private bool IsNumerical(ResultKey key)
        {
            var usesOwnStates = (key.Measure.RequiredQuantities & RequiredQuantities.StateProbabilities) != 0;
            return (HasNumericalInput && key.Measure != Measure.StateProbability)
                || (usesOwnStates && States[key.Component].Coarse is not null)
                || (key.Measure.HasAnyKey(MeasureKeys.Parameter) && !Derivatives!.IsExact(key.Item));
        }
    }
}
