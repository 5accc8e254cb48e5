using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>Computes the measures that have a value at a time or in the long run.</summary>
internal static class MomentAnalysis
{
    // Moments ride the diagram together, in batches whose tables have about this many entries.
    private const int BatchEntries = 1 << 21;

    /// <summary>Adds the rows of each measure to its list, time by time.</summary>
    /// <returns>The <see cref="Underflow.Note"/>.</returns>
    public static string? Run(Measure[] measures, SystemDiagram diagram, Scope scope, Budget budget, Dictionary<Measure, List<Result>> rows)
    {
        var moments = Occupancies.Of(scope, budget);
        var cells = Array.ConvertAll(measures, measure => (rows[measure], scope.Cells(measure)));
        var slopes = scope.AsksSensitivity ? ParameterSlopes.Of(scope, budget) : null;
        var entries = (diagram.ComponentSlots + 1L) * (scope.Levels.Length + 1) + diagram.Values.Length;
        var (moment, underflow) = (0, new Underflow(diagram, scope, measures));
        foreach (var batch in moments.Chunk(4 * (int)(1 + BatchEntries / entries / 4)))
        {
            using var solution = new ExactSolution(diagram, scope, batch, budget);
            using var check = Occupancies.Rough(batch) is { } rough ? new ExactSolution(diagram, scope, rough, budget) : null;
            for (var place = 0; place < batch.Length; place++, moment++)
            {
                var (occupancies, view) = (batch[place], solution.View(place, slopes?[moment]));
                var roughView = (check ?? solution).View(place, slopes?[moment].Rough);
                var isRough = check is not null && occupancies.Where((_, at) => diagram.IsInput[at]).Any(own => own.Rough is not null);
                foreach (var (found, asked) in cells)
                {
                    foreach (var cell in asked)
                    {
                        var row = scope.Label(cell, moment, cell.Measure.AtMoment!(view, cell), Method.Exact);
                        var isNumerical = (isRough && cell.Measure != Measure.StateProbability)
                            || ((cell.Measure.Needs & Needs.States) != 0 && occupancies[cell.Component].Rough is not null)
                            || (cell.Measure.Has(Keys.Parameter) && !slopes![moment].IsExact(cell.Item));
                        found.Add(isNumerical ? row.AsNumerical(cell.Measure.AtMoment(roughView, cell)) : row);
                    }
                }

                underflow.Examine(solution, place, scope.Question.Times?[moment]);
            }
        }

        return underflow.Note;
    }
}
