using System.Reflection;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Tests.Measures;

/// <summary>Tests that results keep all their properties when they are stored in columns.</summary>
public class ResultTableTests
{
    private static readonly Result Plain = new(Measure.Mean, 2.5, Method.Exact);

    private static readonly Result Full = new(Measure.Cm, 0.25, Method.Simulated)
    {
        Component = "pump",
        State = "up",
        Versus = "down",
        Parameter = "life",
        Level = new Rational(1, 3),
        Time = 10,
        Period = new Period(0, 10),
        Quantile = 0.9,
        Statistic = default(Statistic),
        Order = 2,
        Vector = [("pump", 0)],
        Error = 1e-9,
        StandardError = 0.01,
        IsBound = true,
        DegreesOfFreedom = 63,
        SkewnessScale = 0.002,
        Exact = new Rational(1, 4),
        Probability = 0.5,
        Note = "a note",
    };

    [Fact]
    public void Add_ResultWithEveryProperty_KeepsThemAll()
    {
        // A property that is added to Result must also be set in Full, so that its column is tested.
        var properties = typeof(Result).GetProperties(BindingFlags.Public | BindingFlags.Instance);
        Assert.All(properties, property => Assert.NotEqual(property.GetValue(Plain), property.GetValue(Full)));

        ResultTable table = [Plain, Full, Plain];
        Assert.Equal<Result>([Plain, Full, Plain], table);
    }

    [Fact]
    public void Add_PlainResult_LeavesOptionalColumnsUnused()
    {
        ResultTable table = [Plain];
        ResultColumn[] optional = [table.Components, table.Times, table.Errors, table.StandardErrors, table.Notes];
        Assert.DoesNotContain(optional, column => column.IsUsed);
    }

    [Fact]
    public void AddRange_TableWithOtherLabels_TranslatesIndices()
    {
        var valve = Full with { Component = "valve", Level = 2 };
        ResultTable table = [valve, Plain];
        ResultTable other = [Full, valve, Plain];
        table.AddRange(other);
        Assert.Equal<Result>([valve, Plain, Full, valve, Plain], table);
    }

    [Fact]
    public void SortByMeasure_MixedRows_KeepsOrderWithinMeasure()
    {
        var secondMean = Plain with { Value = 3 };
        ResultTable table = [Plain, Full, secondMean];
        Assert.Equal<Result>([Full, Plain, secondMean], table.SortByMeasure([Measure.Cm, Measure.Mean]));
    }

    [Fact]
    public void Filter_MeasureRemoved_ForgetsItsLabel()
    {
        ResultTable table = [Full, Plain, Full];
        var filtered = table.Filter(row => row != 1);
        Assert.Equal<Result>([Full, Full], filtered);
        Assert.False(filtered.Measures.Contains(Measure.Mean));
    }

    [Fact]
    public void Indexer_SameRowTwice_ReturnsSameInstance()
    {
        ResultTable table = [Plain];
        Assert.Same(table[0], table.Single());
        Assert.Throws<ArgumentOutOfRangeException>(() => table[1]);
    }

    [Theory]
    [InlineData(2, 1.5, 0.5 + 2e-12)]
    [InlineData(2, double.NaN, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, 1, 0)]
    public void SetErrorEstimate_CoarseValue_GivesError(double value, double coarseValue, double error)
    {
        ResultTable table = [Plain with { Value = value }];
        table.SetErrorEstimate(0, coarseValue);
        Assert.Equal(Method.Numerical, table[0].Method);
        Assert.Equal(error, table[0].Error);
    }
}
