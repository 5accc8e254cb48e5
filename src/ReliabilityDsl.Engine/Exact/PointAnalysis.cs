using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>Computes the measures that have a value at a time or in the long run.</summary>
internal static class PointAnalysis
{
    // Moments ride the diagram together, in batches whose tables have about this many entries.
    private const int BatchEntries = 1 << 21;

    /// <summary>Adds the rows of each measure to the table.</summary>
    /// <returns>The <see cref="UnderflowDetector.Note"/>.</returns>
    public static string? Run(Measure[] measures, SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget, ResultTable table)
    {
        var moments = StateProbabilitySolver.Compute(scope, budget);
        var cells = Array.ConvertAll(measures, measure => new MeasureRows(table, scope, measure));
        var slopes = scope.HasSensitivityMeasure ? ParameterDerivatives.Compute(scope, budget) : null;
        var entries = (diagram.ComponentSlotCount + 1L) * (scope.Levels.Length + 1) + diagram.Values.Length;
        var (moment, underflow) = (0, new UnderflowDetector(diagram, scope, measures));
        foreach (var batch in moments.Chunk(4 * (int)(1 + BatchEntries / entries / 4)))
        {
            using var solution = new ExactSolution(diagram, scope, batch, budget);
            using var check = StateProbabilitySolver.CoarseSolutions(batch) is { } rough ? new ExactSolution(diagram, scope, rough, budget) : null;
            for (var place = 0; place < batch.Length; place++, moment++)
            {
                var (occupancies, view) = (batch[place], solution.QuantitiesAt(place, slopes?[moment]));
                var roughView = (check ?? solution).QuantitiesAt(place, slopes?[moment].Coarse);
                var isRough = check is not null && occupancies.Where((_, at) => diagram.IsInput[at]).Any(own => own.Coarse is not null);
                foreach (var rows in cells)
                {
                    for (var keyIndex = 0; keyIndex < rows.Keys.Count; keyIndex++)
                    {
                        var cell = rows.Keys[keyIndex];
                        var row = rows.RowOf(moment, keyIndex);
                        table.SetValue(row, cell.Measure.SystemFormula!(view, cell));
                        var isNumerical = (isRough && cell.Measure != Measure.StateProbability)
                            || ((cell.Measure.RequiredQuantities & RequiredQuantities.StateProbabilities) != 0 && occupancies[cell.Component].Coarse is not null)
                            || (cell.Measure.HasAnyKey(MeasureKeys.Parameter) && !slopes![moment].IsExact(cell.Item));
                        if (isNumerical)
                        {
                            table.SetErrorEstimate(row, cell.Measure.SystemFormula(roughView, cell));
                        }
                    }
                }

                underflow.Examine(solution, place, scope.Requested.Times?[moment]);
            }
        }

        return underflow.Note;
    }
}
