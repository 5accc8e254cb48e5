namespace ReliabilityDsl.Engine.Tests.Measures;

public class ResultTests
{
    [Fact]
    public void A_row_prints_its_keys_and_value()
    {
        Assert.Equal("mean = 2.5 ± 0.125", new Result(Measure.Mean, 2.5, Method.Simulated) { StandardError = 0.125 }.ToString());
        var birnbaum = new Result(Measure.Birnbaum, 0.25, Method.Exact) { Component = "pump", Level = 60 };
        Assert.Equal("birnbaum(pump, level 60) = 0.25", birnbaum.ToString());
        Assert.Equal("cut-vector(level 1, a=0, b=2) = 1", Cut(2).ToString());
    }

    [Fact]
    public void Rows_with_equal_vectors_are_equal() => Assert.Equal([Cut(2), Cut(3)], new[] { Cut(2), Cut(3), Cut(2) }.Distinct());

    private static Result Cut(int value) => new(Measure.CutVector, 1, Method.Exact) { Level = 1, Vector = [("a", 0), ("b", value)] };
}
