using System.Collections;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// The results of an analysis, stored in columns. The JSON and CSV writers read the columns. A <see cref="Result"/> is
/// created only when a caller indexes or enumerates the table, and it is then kept.
/// </summary>
/// <remarks>
/// One thread fills the table. After that, any number of threads may read it. A new column needs a property, and a line
/// each in the constructor, <see cref="Add"/> and <see cref="CreateResult"/>.
/// </remarks>
internal sealed class ResultTable : IReadOnlyList<Result>
{
    /// <summary>
    /// The relative error that is allowed for rounding, even where two numerical solutions agree in every digit. It was
    /// chosen by experience.
    /// </summary>
    private const double RoundingError = 1e-12;

    private readonly ResultColumn[] columns;

    // The columns behind ResultDetails.
    private readonly ResultColumn[] detailColumns;
    private LazyList<Result>? results;

    public ResultTable()
    {
        detailColumns =
        [
            Versus = new(this),
            Parameters = new(this),
            Periods = new(this),
            Quantiles = new(this),
            Statistics = new(this),
            Orders = new(this),
            Vectors = new(this),
            StandardErrors = new(this),
            IsBound = new(this),
            DegreesOfFreedom = new(this),
            SkewnessScales = new(this),
            ExactValues = new(this),
            Probabilities = new(this),
            Notes = new(this),
        ];
        columns =
        [
            Measures = new(this),
            Components = new(this),
            States = new(this),
            Levels = new(this),
            Times = new(this),
            Values = new(this),
            Methods = new(this),
            Errors = new(this),
            IsTextOnly = new(this),
            .. detailColumns,
        ];
    }

    public int Count { get; private set; }

    public KeyColumn<Measure> Measures { get; }

    public ValueColumn<string> Components { get; }

    public ValueColumn<string> States { get; }

    public KeyColumn<string> Versus { get; }

    public KeyColumn<string> Parameters { get; }

    public KeyColumn<NumberLabel> Levels { get; }

    public KeyColumn<NumberLabel> Times { get; }

    public KeyColumn<PeriodLabel> Periods { get; }

    public KeyColumn<NumberLabel> Quantiles { get; }

    public ValueColumn<Statistic?> Statistics { get; }

    public ValueColumn<int?> Orders { get; }

    public ValueColumn<VectorLabel> Vectors { get; }

    public ValueColumn<double> Values { get; }

    public ValueColumn<Method> Methods { get; }

    public ValueColumn<double?> Errors { get; }

    public ValueColumn<double?> StandardErrors { get; }

    public ValueColumn<bool> IsBound { get; }

    public ValueColumn<int> DegreesOfFreedom { get; }

    public ValueColumn<double> SkewnessScales { get; }

    public ValueColumn<Rational?> ExactValues { get; }

    public ValueColumn<double?> Probabilities { get; }

    public ValueColumn<string> Notes { get; }

    /// <summary>Whether JSON and CSV leave the row out, because only the text for people needs it.</summary>
    public ValueColumn<bool> IsTextOnly { get; }

    private LazyList<Result> Results => results ?? CreateResultList();

    public Result this[int index] => Results[index];

    /// <summary>Adds rows whose cells are not set yet, and returns the index of the first.</summary>
    public int AddEmptyRows(int count)
    {
        if (count > Array.MaxLength - Count)
        {
            throw EngineLimits.TooManyRows("the analysis");
        }

        results = null;
        Count += count;
        return Count - count;
    }

    /// <summary>Sets the value of a row. Adding zero turns −0 into 0.</summary>
    public void SetValue(int row, double value) => Values[row] = value + 0.0;

    /// <summary>Marks a row's value as numerical, and estimates its error from that of a coarser solution.</summary>
    public void SetErrorEstimate(int row, double coarseValue)
    {
        Methods[row] = Method.Numerical;
        Errors[row] = EstimateError(Values[row], coarseValue);
    }

    public void Add(Result result)
    {
        var row = AddEmptyRows(1);
        Measures[row] = result.Measure;
        Components[row] = result.Component;
        States[row] = result.State;
        Versus[row] = result.Versus;
        Parameters[row] = result.Parameter;
        Levels[row] = result.LevelLabel;
        Times[row] = result.TimeLabel;
        Periods[row] = result.PeriodLabel;
        Quantiles[row] = result.Details.Quantile;
        Statistics[row] = result.Statistic;
        Orders[row] = result.Order;
        Vectors[row] = result.Details.Vector;
        Values[row] = result.Value;
        Methods[row] = result.Method;
        Errors[row] = result.Error;
        ExactValues[row] = result.Exact;
        Probabilities[row] = result.Probability;
        Notes[row] = result.Note;
        if (result.StandardError is not null)
        {
            StandardErrors[row] = result.StandardError;
            IsBound[row] = result.IsBound;
            DegreesOfFreedom[row] = result.DegreesOfFreedom;
            SkewnessScales[row] = result.SkewnessScale;
        }
    }

    /// <summary>Copies all rows of a table to the end of this one, and returns the range of the copies.</summary>
    public RowRange AddRange(ResultTable source) => AddRange(new RowRange(source, 0, source.Count));

    public void AddRange(IEnumerable<Result> rows)
    {
        foreach (var row in rows)
        {
            Add(row);
        }
    }

    /// <summary>Copies rows of a table to the end of this one, and returns the range of the copies.</summary>
    public RowRange AddRange(RowRange source)
    {
        var target = new RowRange(this, AddEmptyRows(source.Count), source.Count);
        CopyRows(source, target.Start);
        return target;
    }

    /// <summary>Copies rows of a table to rows of this one whose cells are not set yet.</summary>
    public void CopyRows(RowRange source, int targetRow)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i].CopyFrom(source.Table.columns[i], source.Start, targetRow, source.Count);
        }
    }

    /// <summary>Returns the rows sorted stably into the order of these measures. It may be this table itself.</summary>
    public ResultTable SortByMeasure(Measure[] order)
    {
        var ranges = Split((first, row) => Measures[row] == Measures[first]);
        var sorted = ranges.OrderBy(range => Array.IndexOf(order, Measures[range.Start])).ToList();
        return sorted.SequenceEqual(ranges) ? this : Concatenate(sorted);
    }

    /// <summary>Returns a new table with the rows whose indices pass the test.</summary>
    public ResultTable Filter(Predicate<int> test) =>
        Concatenate(Split((first, row) => test(row) == test(first)).FindAll(range => test(range.Start)));

    public IEnumerator<Result> GetEnumerator() => Results.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static ResultTable Concatenate(List<RowRange> ranges)
    {
        var table = new ResultTable();
        ranges.ForEach(range => table.AddRange(range));
        return table;
    }

    private static double EstimateError(double value, double coarseValue)
    {
        if (!double.IsFinite(value))
        {
            return 0;
        }

        return double.IsNaN(coarseValue)
            ? double.PositiveInfinity
            : Math.Abs(value - coarseValue) + RoundingError * Math.Abs(value);
    }

    // Splits the rows into ranges. A range goes on as long as its rows belong with its first row.
    private List<RowRange> Split(Func<int, int, bool> belongTogether)
    {
        var ranges = new List<RowRange>();
        for (int start = 0, end = 1; end <= Count; end++)
        {
            if (end == Count || !belongTogether(start, end))
            {
                ranges.Add(new RowRange(this, start, end - start));
                start = end;
            }
        }

        return ranges;
    }

    private LazyList<Result> CreateResultList()
    {
        var hasDetails = Array.Exists(detailColumns, column => column.IsUsed);
        var list = new LazyList<Result>(Count, row => CreateResult(row, hasDetails));
        return Interlocked.CompareExchange(ref results, list, null) ?? list;
    }

    private Result CreateResult(int row, bool hasDetails) => new(Measures[row]!, Values[row], Methods[row])
    {
        Component = Components[row],
        State = States[row],
        LevelLabel = Levels[row],
        TimeLabel = Times[row],
        Error = Errors[row],
        Details = !hasDetails ? ResultDetails.Empty : new ResultDetails
        {
            Versus = Versus[row],
            Parameter = Parameters[row],
            Period = Periods[row],
            Quantile = Quantiles[row],
            Statistic = Statistics[row],
            Order = Orders[row],
            Vector = Vectors[row],
            StandardError = StandardErrors[row],
            IsBound = IsBound[row],
            DegreesOfFreedom = DegreesOfFreedom[row],
            SkewnessScale = SkewnessScales[row],
            Exact = ExactValues[row],
            Probability = Probabilities[row],
            Note = Notes[row],
        },
    };
}
