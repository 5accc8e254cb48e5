using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>
/// Computes measures over periods from any solver of time points. It finds the basic quantities that the formulas read,
/// averages each over time, and applies the formulas to the averages. So a ratio is the ratio of the averages.
/// </summary>
internal static class PeriodAnalysis
{
    /// <summary>Adds the rows of measures that have a <see cref="Measure.SystemFormula"/> to the table.</summary>
    public static void Run(
        Measure[] measures, TimePointSolver solver, ResolvedQuery query, ResourceBudget budget, ResultTable table) =>
        Fill(measures, query, table, list => Average(list, solver, query, budget));

    /// <summary>The same, with any method that gives the listed quantities for each time index.</summary>
    public static void Fill(
        Measure[] measures, ResolvedQuery query, ResultTable table, Func<QuantityList, Approximation[][]> compute)
    {
        var measureRows = Array.ConvertAll(measures, measure => new MeasureRows(table, query, measure));
        var list = new QuantityList(query);
        foreach (var key in measureRows.SelectMany(rows => rows.Keys))
        {
            key.Measure.SystemFormula!(list, key);
        }

        foreach (var (period, ofPeriod) in compute(list).Index())
        {
            var quantities =
                new AveragedQuantities(query, list, ofPeriod) { PeriodLength = query.When.PeriodLength(period) };
            foreach (var rows in measureRows)
            {
                foreach (var (keyIndex, key) in rows.Keys.Index())
                {
                    SetValue(table, rows.RowOf(period, keyIndex), quantities.Apply(key));
                }
            }
        }
    }

    /// <summary>Adds the rows of a measure that is itself a probability at a time, such as the reliability.</summary>
    /// <param name="measure">The measure.</param>
    /// <param name="solver">Tells where the curves have kinks.</param>
    /// <param name="query">The query.</param>
    /// <param name="budget">The limits on time and memory.</param>
    /// <param name="solveAtTimes">Returns the rows of a query for the measure at time points.</param>
    public static ResultTable AverageRows(
        Measure measure,
        TimePointSolver solver,
        ResolvedQuery query,
        ResourceBudget budget,
        Func<ResolvedQuery, ResultTable> solveAtTimes)
    {
        var table = new ResultTable();
        var rows = new MeasureRows(table, query, measure);
        var keyCount = rows.Keys.Count;
        void Curves(Rational[] times, Action<int, Approximation[]> receive)
        {
            var atTimes = solveAtTimes(query.WithMeasures([measure]).AtTimes(times));
            Approximation ReadRow(int row) => new(atTimes.Values[row], atTimes.Errors[row] ?? 0);
            for (var time = 0; time < times.Length; time++)
            {
                receive(time, [.. Enumerable.Range(time * keyCount, keyCount).Select(ReadRow)]);
            }
        }

        var integrator = new PeriodIntegrator(query, solver, budget);
        foreach (var (period, averages) in integrator.Average(keyCount, Curves).Index())
        {
            for (var keyIndex = 0; keyIndex < keyCount; keyIndex++)
            {
                SetValue(table, rows.RowOf(period, keyIndex), averages[keyIndex]);
            }
        }

        return table;
    }

    private static Approximation[][] Average(
        QuantityList list, TimePointSolver solver, ResolvedQuery query, ResourceBudget budget)
    {
        var frequencies = list.Indices.Keys.Where(key => key.IsFailureFrequency).ToList();
        var needsCauses = frequencies.Exists(key => !key.IsSystemFailureFrequency);
        void Curves(Rational[] times, Action<int, Approximation[]> receive) =>
            solver.Evaluate(times, (time, fine, coarse) => receive(time, list.ReadAll(fine, coarse, _ => true)));
        void PointMasses(Rational[] times, Action<int, Approximation[]> receive) => solver.EvaluateInstants(
            times,
            needsCauses,
            (time, fine, coarse) => receive(time, list.ReadAll(fine, coarse, key => key.IsFailureFrequency)));

        return new PeriodIntegrator(query, solver, budget)
            .Average(list.Indices.Count, Curves, frequencies.Count > 0 ? PointMasses : null);
    }

    private static void SetValue(ResultTable table, int row, Approximation result)
    {
        table.SetValue(row, result.Value);
        table.SetErrorEstimate(row, result.Value + result.Error);
    }

    /// <summary>Lists the distinct quantities that formulas read from it.</summary>
    internal sealed class QuantityList(ResolvedQuery query) : IndirectSystemQuantities(query)
    {
        private readonly List<(QuantityKey Key, Func<SystemQuantities, double> ReadFrom)> quantities = [];

        public Dictionary<QuantityKey, int> Indices { get; } = [];

        /// <summary>Returns the value and the error of each quantity, or 0 for those that fail the test.</summary>
        public Approximation[] ReadAll(SystemQuantities fine, SystemQuantities coarse, Predicate<QuantityKey> test)
        {
            var values = new Approximation[quantities.Count];
            for (var i = 0; i < values.Length; i++)
            {
                var (key, readFrom) = quantities[i];
                if (test(key))
                {
                    var value = readFrom(fine);
                    var difference = coarse == fine ? 0 : Math.Abs(readFrom(coarse) - value);
                    values[i] = new Approximation(value, difference + fine.RelativeError * Math.Abs(value));
                }
            }

            return values;
        }

        protected override double Read(QuantityKey key, Func<SystemQuantities, double> readFrom)
        {
            if (Indices.TryAdd(key, quantities.Count))
            {
                quantities.Add((key, readFrom));
            }

            return 1;
        }
    }

    /// <summary>The averages of the listed quantities over one period.</summary>
    private sealed class AveragedQuantities(ResolvedQuery query, QuantityList list, Approximation[] averages)
        : IndirectSystemQuantities(query)
    {
        private int readCount, perturbedRead;

        /// <summary>Evaluates a measure. Its error is the sum of the effects of the errors of its quantities.</summary>
        public Approximation Apply(ResultKey key)
        {
            var value = Evaluate(key, perturbed: -1);
            var reads = Enumerable.Range(0, readCount);
            return new Approximation(value, reads.Sum(read => Math.Abs(Evaluate(key, read) - value)));
        }

        protected override double Read(QuantityKey key, Func<SystemQuantities, double> readFrom)
        {
            var (value, error) = averages[list.Indices[key]];

            // The weights of a quadrature add up to 1 only within rounding.
            value = key.Member is nameof(Availability) or nameof(Unavailability) or nameof(Probability)
                ? Math.Min(value, 1)
                : value;
            return readCount++ == perturbedRead ? value + error : value;
        }

        private double Evaluate(ResultKey key, int perturbed)
        {
            readCount = 0;
            perturbedRead = perturbed;
            return key.Measure.SystemFormula!(this, key);
        }
    }
}
