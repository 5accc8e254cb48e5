using ReliabilityDsl.Analyses;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Uncertainty;

/// <summary>Tests that draws and sweep points get the same values in batches as in analyses of their own.</summary>
public sealed class BatchTests
{
    private const string Parameters = """
        param life ~ lognormal(median = 100, factor = 3)
        param repair ~ triangular(min = 4, mode = 8, max = 24)
        param q ~ beta(alpha = 2, beta = 20)
        param shape ~ uniform(min = 1, max = 3)

        """;

    /// <summary>It has every kind of closed form, a process without one, and a function with two pieces.</summary>
    private const string Plant = Parameters + """
        component a : binary(mttf = life, mttr = repair)
        component b : binary(up = weibull(shape = shape, scale = 2 * life), down = uniform(min = 1, max = repair))
        component c : binary(q = max(q, 0.05))
        component d {
          state 2 for gamma(shape = 2, mean = life)
          state 1 for exponential(mean = 30); state 0 for exponential(mean = 5)
        }
        component e {
          state 1; state 0
          1 -> 0 after exponential(mean = life); 1 -> 0 after exponential(mean = 500)
          0 -> 1 after exponential(mean = 9)
        }
        system = min(2 * a + b + e, d + c)
        """;

    private const string TwoStates = Parameters + """
        component a : binary(mttf = life, mttr = repair)
        component b : binary(up = exponential(rate = shape / 100))
        component c : binary(q = q)
        system = (a + b + c == 2) + a
        """;

    [Theory]
    [InlineData(Plant)]
    [InlineData(TwoStates, 0, 7, 300)]
    public void Draws_InBatches_EqualSingleAnalyses(string text, params int[] times)
    {
        var model = Model.Parse(text);
        var query = ListPointMeasures(model, new Query { Times = [.. times.Select(time => (Rational)time)] });
        AssertBatchesEqualSingleAnalyses(model, query, draws: 40);
    }

    [Fact]
    public void Draws_OfRandomModel_EqualSingleAnalyses() => Seeded.ForAll(RandomModel.Uncertain, 25, random =>
    {
        var query = ListPointMeasures(random.Model, new Query { Levels = [1, 2] });
        AssertBatchesEqualSingleAnalyses(random.Model, query, draws: 16);
    });

    // The last value of q leaves no probability to the working state, and the one before it almost none.
    [Fact]
    public void Sweep_OfManyPoints_EqualsSingleAnalyses()
    {
        var model = Model.Parse("""
            param life = 100; param q = 0.1
            component a, b : binary(mttf = life, mttr = max(life / 10, 3))
            component c : binary(q = q)
            system = min(a + b, 2 * c)
            """);
        Variation[] variations = [Variation.Range("life", 5, 250, 5), new("q", 0.2, 0, 1e-30, 0.999999999999, 1)];
        var query = new Query(Measure.Availability, Measure.FailureFrequency, Measure.Criticality);
        var grid = new SweepGrid(model, variations);
        Assert.NotNull(SweepBatches.TryCreate(model, grid, query, new(), new(null, default), [0]));
        foreach (var point in model.Sweep(variations, query).GroupBy(row => row.ParameterValues))
        {
            var single = model.With(point.Key).Analyze(query);
            Assert.Equal(single.Select(RowKeys.Of), point.Select(row => RowKeys.Of(row.Result)));
            Assert.All(single.Zip(point), pair => AssertClose(pair.First, pair.Second.Value, 1e-12));
        }
    }

    // In doubles, 1 − q keeps only three digits of such a q.
    [Theory]
    [InlineData("-ln(1 - q)", 1)]
    [InlineData("1 - (1 - q)^(1e11 + 0.5)", 1e11 + 0.5)]
    public void Sweep_OfFormulaNearOne_KeepsItsDigits(string formula, double trials)
    {
        var model = Model.Parse($"param q = 1e-13\ncomponent a : binary(q = {formula})\nsystem = a");
        var sweep = model.Sweep([Variation.Range("q", 1e-13, 2e-11, 1e-13)], new Query(Measure.Unavailability));
        Assert.Equal(200, sweep.Count);
        Assert.All(sweep, row =>
        {
            var exposure = trials * (double)row.ParameterValues["q"];
            Assert.Equal(1, row.Value / (trials == 1 ? exposure : 1 - Math.Exp(-exposure)), 1e-10);
        });
    }

    private static void AssertBatchesEqualSingleAnalyses(Model model, Query query, int draws)
    {
        var options = new UncertaintyOptions { Draws = draws };
        Assert.NotNull(new UncertaintyStudy(model, query, options, new(null, default)).Plan);
        var batched = model.Uncertainty(query, options);
        var single = model.Uncertainty(query, options with { UsesBatches = false });
        Assert.Equal(single.Count, batched.Count);
        foreach (var (expected, actual) in single.Zip(batched).Where(pair => pair.First.Statistic is null))
        {
            Assert.Equal(RowKeys.Of(expected), RowKeys.Of(actual));
            AssertClose(expected, actual.Value, 1e-9);
        }
    }

    private static void AssertClose(Result expected, double actual, double tolerance) => Assert.True(
        expected.Value.Equals(actual)
        || Math.Abs(expected.Value - actual) <= tolerance * Math.Abs(expected.Value) + 1e-15,
        $"{expected}, but the batch gives {actual}");

    private static Query ListPointMeasures(Model model, Query query)
    {
        var resolved = model.Analyze(query with { Measures = [Measure.Mean] }).ResolvedQuery;
        var measures = MeasureCatalog.Probabilistic.Where(measure => measure.SystemFormula is not null
            && !measure.HasAnyKey(Engine.Measures.MeasureKeys.Parameter)
            && resolved.ListKeys(measure).Count > 0);
        return query with { Measures = [.. measures] };
    }
}
