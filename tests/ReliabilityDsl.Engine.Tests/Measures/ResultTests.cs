namespace ReliabilityDsl.Engine.Tests.Measures;

/// <summary>Tests the text and the equality of a single result.</summary>
public class ResultTests
{
    [Fact]
    public void ToString_AnyResult_ShowsKeysAndValue()
    {
        var mean = new Result(Measure.Mean, 2.5, Method.Simulated) { StandardError = 0.125 };
        Assert.Equal("mean = 2.5 ± 0.125", mean.ToString());
        var birnbaum = new Result(Measure.Birnbaum, 0.25, Method.Exact) { Component = "pump", Level = 60 };
        Assert.Equal("birnbaum(pump, level 60) = 0.25", birnbaum.ToString());
        Assert.Equal("cut-vector(level 1, a=0, b=2) = 1", Cut(2).ToString());
    }

    [Fact]
    public void Equals_EqualVectors_IsTrue() =>
        Assert.Equal([Cut(2), Cut(3)], new[] { Cut(2), Cut(3), Cut(2) }.Distinct());

    private static Result Cut(int value) =>
        new(Measure.CutVector, 1, Method.Exact) { Level = 1, Vector = [("a", 0), ("b", value)] };
}
