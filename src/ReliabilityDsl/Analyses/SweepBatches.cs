using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Batches;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Computes the points of a large sweep in batches, on all cores. The ordinary analysis of the first point gives the
/// keys and the notes of all. A point that could differ from it in more than its values is left to the caller.
/// </summary>
internal sealed class SweepBatches
{
    /// <summary>A smaller sweep is quick enough in exact arithmetic.</summary>
    private const int MinPoints = 200;

    /// <summary>The values of about this many rows are computed ahead.</summary>
    private const int BlockValues = 1 << 20, MinBlockPoints = 256;

    private readonly Analysis example;
    private readonly BatchPlan plan;
    private readonly SweepGrid grid;
    private readonly AnalysisOptions options;
    private readonly ProgressAndCancellation control;
    private readonly int[] points;
    private readonly Diagnostic[] notes;
    private readonly double[][] rowValues;
    private readonly bool[] isComputed;
    private readonly BatchEvaluator?[] evaluators;

    private SweepBatches(
        Analysis example,
        BatchPlan plan,
        SweepGrid grid,
        AnalysisOptions options,
        ProgressAndCancellation control,
        int[] points)
    {
        this.example = example;
        this.plan = plan;
        this.grid = grid;
        this.options = options;
        this.control = control;
        this.points = points;
        notes = [.. example.Notes];
        isComputed = new bool[Math.Min(points.Length, Math.Max(MinBlockPoints, BlockValues / plan.RowCount))];
        rowValues = [.. Enumerable.Range(0, plan.RowCount).Select(_ => new double[isComputed.Length])];
        evaluators =
            new BatchEvaluator?[Math.Min(options.Sampling.Threads ?? int.MaxValue, Environment.ProcessorCount)];
    }

    /// <summary>The model at the first point, which has the MDD.</summary>
    public Model Model => example.Model;

    public int DiagramBuildCount { get; private init; }

    /// <summary>Returns null if each point needs an analysis of its own. That does not depend on the shard.</summary>
    public static SweepBatches? TryCreate(
        Model model,
        SweepGrid grid,
        Query query,
        AnalysisOptions options,
        ProgressAndCancellation control,
        int[] points)
    {
        if (grid.Count < MinPoints || grid.ChangesStructure || options.Method == AnalysisMethod.Sample)
        {
            return null;
        }

        try
        {
            var first = model.With(grid.ParameterValuesAt(0));
            var hadDiagram = first.Compiled.HasMdd;
            var example = Analyzer.Run(first, query, options, control);
            var inputs = Array.ConvertAll(
                grid.Names, name => first.Declarations.Parameters.First(parameter => parameter.Name == name));
            var program = new FormulaProgram(inputs, probabilities: null);
            var plan = IsTypical(example) && first.Warnings.Select(Text).SequenceEqual(model.Warnings.Select(Text))
                ? BatchPlanner.TryCreate(example, program, probabilities: null, options.CreateBudget(control))
                : null;
            return plan is { ReboundTypes: [] }
                ? new(example, plan, grid, options, control, points) { DiagramBuildCount = hadDiagram ? 0 : 1 }
                : null;
        }
        catch (Exception error) when (error is ModelException or LimitException or RequestException)
        {
            // The analysis of the single point reports it.
            return null;
        }
    }

    /// <summary>Adds the rows of the point with this index, or returns null. The indices must come in order.</summary>
    public SweepPointResult? TryAddRows(int index, ResultTable table)
    {
        var column = index % isComputed.Length;
        if (column == 0)
        {
            control.Progress?.Invoke($"point {index + 1} of {points.Length}", (double)index / points.Length);
            ParallelJobs.Run(evaluators.Length, thread => ComputePart(index, thread));
        }

        if (!isComputed[column])
        {
            return null;
        }

        var rows = table.AddRange(example.Table);
        for (var row = 0; row < rows.Count; row++)
        {
            table.SetValue(rows.Start + row, rowValues[row][column]);
        }

        return new SweepPointResult(points[index], rows, notes, []);
    }

    private static string Text(Diagnostic diagnostic) => diagnostic.Message;

    // A numerical row has an error estimate of its own, and the notes on fixed times and on underflow depend on values.
    private static bool IsTypical(Analysis example) => example.Count > 0
        && example.All(row => row.Method == Method.Exact)
        && !example.Model.Components.Any(component => component.Type.Transitions.Any(exit => exit.Time.IsFixed))
        && !example.Notes.Select(Text).Except(ListNotesOfStructure(example).Select(Text)).Any();

    private static Diagnostic[] ListNotesOfStructure(Analysis example) =>
    [
        .. AnalysisNotes.ForQuery(example.Model, example.ResolvedQuery),
        .. AnalysisNotes.ForUnreachableLevels(example.ResolvedQuery),
    ];

    private void ComputePart(int firstIndex, int thread)
    {
        var count = Math.Min(isComputed.Length, points.Length - firstIndex);
        var end = count * (thread + 1) / evaluators.Length;
        var batch = evaluators[thread] ??= new(plan) { OnUnderflow = column => isComputed[column] = false };
        var values = plan.Program.CreateValues();
        var budget = options.CreateBudget(control);
        for (var column = count * thread / evaluators.Length; column < end; column++)
        {
            var point = points[firstIndex + column];
            for (var i = 0; i < grid.Names.Length; i++)
            {
                values[i] = grid.ValueAt(point, i).ToDouble();
            }

            isComputed[column] = plan.Program.Evaluate(values) == EvaluationFlags.None
                && batch.TryAdd(values, column, () => grid.ParameterValuesAt(point), budget);
            if (batch.IsFull || column == end - 1)
            {
                batch.Flush(rowValues, budget);
                budget = options.CreateBudget(control);
            }
        }
    }
}
