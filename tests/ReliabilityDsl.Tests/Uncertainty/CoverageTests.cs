namespace ReliabilityDsl.Tests.Uncertainty;

/// <summary>Compares the statistics of an uncertainty analysis, and their standard errors, with closed forms.</summary>
public sealed class CoverageTests
{
    /// <summary>The availability is A × B, where A is uniform on (0, 1) and B on (0.5, 1).</summary>
    private const string Series = """
        param pa ~ uniform(min = 0, max = 1)
        param pb ~ uniform(min = 0.5, max = 1)
        component a : binary(p = pa)
        component b : binary(p = pb)
        system = a and b
        """;

    private const double Variance = 7.0 / 36 - 9.0 / 64;

    // With 200 studies, a true coverage of 94.5% is observed within ±5% in all but one test of 500.
    [Theory]
    [InlineData(400)]
    [InlineData(2500)]
    public void TwoStandardErrors_ManySeeds_CoverAbout95Percent(int draws)
    {
        const int Studies = 200;
        var model = Model.Parse(Series);
        double[] exact =
        [
            0.375, Math.Sqrt(Variance), 0.05 / Math.Log(4), 0.5 / Math.Log(4), 0.5625 / 12 / Variance,
            0.0625 / 12 / Variance, 0.25,
        ];
        var covered = new int[exact.Length];
        for (var seed = 1; seed <= Studies; seed++)
        {
            var options = new UncertaintyOptions { Draws = draws, Seed = seed, Threads = 1 };
            var analysis = model.Uncertainty(new Query(Measure.Availability, Measure.Birnbaum), options);
            var system = analysis.GetSummary(Measure.Availability);
            Result[] rows =
            [
                system.Mean, system.StandardDeviation, .. system.Quantiles.Take(2), .. system.VarianceShares,
                analysis.GetSummary(Measure.Birnbaum, "b").FirstRankShare!,
            ];
            for (var i = 0; i < rows.Length; i++)
            {
                covered[i] += Math.Abs(rows[i].Value - exact[i]) <= 2 * rows[i].StandardError ? 1 : 0;
            }
        }

        Assert.All(covered, count => Assert.InRange((double)count / Studies, 0.88, 0.99));
    }

    // With one parameter the strata leave very little error, so even a bias of a fraction of a draw would show.
    [Theory]
    [InlineData(1000)]
    [InlineData(12_000)]
    public void Quantiles_OfOneSkewedParameter_HaveNoVisibleBias(int draws)
    {
        const int Studies = 50;
        var model = Model.Parse(
            "param q ~ lognormal(median = 1e-6, factor = 10); component a : binary(q = q); system = a");
        double[] exact = [1e-7, 1e-6, 1e-5];
        var quantiles = Enumerable.Range(1, Studies)
            .Select(seed => model.Uncertainty(new Query(Measure.Unavailability), new() { Draws = draws, Seed = seed }))
            .SelectMany(analysis => analysis.Summaries[0].Quantiles)
            .ToLookup(row => row.Quantile);
        foreach (var (rows, value) in quantiles.Zip(exact))
        {
            Assert.InRange(rows.Average(row => (row.Value - value) / row.StandardError!.Value), -0.75, 0.75);
        }
    }

    // If the two valves had a draw each, the mean would be 1/4.
    [Fact]
    public void Parameter_SharedByTwoComponents_IsDrawnOnce()
    {
        var model = Model.Parse(
            "param q ~ uniform(min = 0, max = 1); component v[1..2] : binary(q = q); system = max(v)");
        var analysis = model.Uncertainty(Measure.Unavailability, Measure.Criticality);
        AssertNear(1.0 / 3, analysis.Get(Measure.Unavailability));
        Assert.Equal(1, analysis.GetSummary(Measure.Unavailability).VarianceShares[0].Value, 1e-12);
        Assert.Equal(0.5, analysis.GetSummary(Measure.Criticality, "v[1]").FirstRankShare!.Value);
    }

    // With a life that is uniform on (0, 10) and no repair, the mean unavailability in a period is its midpoint / 10.
    [Fact]
    public void GetSummary_SeveralPeriods_SelectsOne()
    {
        var model = Model.Parse("""
            param p ~ uniform(min = 0, max = 1)
            component a { state up = 1; state down = 0; up -> down after uniform(min = 0, max = 10) }
            component b : binary(p = p)
            system = max(a, b)
            """);
        Period[] periods = [new(0, 2), new(2, 8)];
        var analysis = model.Uncertainty(new Query(Measure.Unavailability) { Periods = periods }, new() { Draws = 64 });
        AssertNear(0.05, analysis.GetSummary(Measure.Unavailability, period: periods[0]).Mean);
        AssertNear(0.25, analysis.GetSummary(Measure.Unavailability, period: periods[1]).Mean);
    }

    // The quantiles are from closed forms of the distribution functions.
    [Theory]
    [InlineData("lognormal(median = 0.01, factor = 3)", 0.01 / 3, 0.03)]
    [InlineData("normal(mean = 0.5, sd = 0.05)", 0.41775731865, 0.58224268135)]
    [InlineData("beta(alpha = 2, beta = 6000)", 5.922022993e-05, 0.0007902657873)]
    [InlineData("beta(alpha = 0.5, beta = 0.5)", 0.006155829702, 0.9938441703)]
    [InlineData("gamma(shape = 0.5, rate = 1000)", 1.96607e-06, 0.00192072941)]
    [InlineData("gamma(shape = 400, mean = 0.1)", 0.09192029352, 0.1083639253)]
    [InlineData("weibull(shape = 2, scale = 0.1)", 0.02264802296, 0.17308183826)]
    [InlineData("triangular(min = 0, mode = 0.25, max = 1)", 0.11180339887, 0.80635083269)]
    public void Distribution_DrawnAsProbability_HasItsMeanAndQuantiles(string distribution, double low, double high)
    {
        var model = Model.Parse($"param q ~ {distribution}; component a : binary(q = q); system = a");
        var summary = model.Uncertainty(Measure.Unavailability).Summaries[0];
        AssertNear(model.Parameters["q"].ToDouble(), summary.Mean);
        AssertNear(low, summary.Quantiles[0]);
        AssertNear(high, summary.Quantiles[2]);
    }

    // The law of total variance gives Var q = 0.4² / 12 + E[(2m)² / 12] for m uniform on (0, 0.4).
    [Fact]
    public void Distribution_WithUncertainArgument_IsDrawnAfterIt()
    {
        var model = Model.Parse("""
            param m ~ uniform(min = 0, max = 0.4)
            param q ~ uniform(min = 0, max = 2 * m)
            component a : binary(q = q)
            system = a
            """);
        var summary = model.Uncertainty(Measure.Unavailability).Summaries[0];
        AssertNear(Math.Sqrt(0.16 / 12 + 0.16 / 9), summary.StandardDeviation);
    }

    // The noise of 50 samples has a variance of about 0.005, and the parameter has one of 0.0033.
    [Fact]
    public void Draws_ThatAreSampled_KeepTheNoiseOutOfTheSpread()
    {
        var model = Model.Parse("""
            param q ~ uniform(min = 0.4, max = 0.6)
            component a : binary(q = q)
            system = a
            """);
        var sampled = new AnalysisOptions { Method = AnalysisMethod.Sample, Sampling = new() { Runs = 50 } };
        var analysis = model.Uncertainty(new Query(Measure.Unavailability), new() { Draws = 1000, Analysis = sampled });
        AssertNear(0.2 / Math.Sqrt(12), analysis.Summaries[0].StandardDeviation);
        Assert.Contains(analysis.Notes, note => note.Message.Contains("in the quantiles", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("param x ~ uniform(min = 0, max = 1.25); component a : binary(q = x); system = a")]
    [InlineData("param x ~ uniform(min = 0, max = 5); component a : binary(q = x / 4); system = a")]
    [InlineData("""
        <opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="a"/></define-gate>
        <define-basic-event name="a"><mul><float value="0.25"/>
        <uniform-deviate><float value="0"/><float value="5"/></uniform-deviate></mul></define-basic-event>
        </define-fault-tree></opsa-mef>
        """)]
    public void Probability_DrawnAboveOne_CountsAsOneWithWarning(string text)
    {
        foreach (var usesBatches in new[] { true, false })
        {
            var options = new UncertaintyOptions { Draws = 640, UsesBatches = usesBatches };
            var analysis = Model.Parse(text).Uncertainty(new Query(Measure.Unavailability), options);
            AssertNear(0.8 * 0.5 + 0.2, analysis.Summaries[0].Mean);
            Assert.Equal(1, analysis.Summaries[0].Quantiles[^1].Value);
            Assert.Contains("above 1 in 20% of the draws", analysis.Notes.Single().Message, StringComparison.Ordinal);
        }
    }

    private static void AssertNear(double expected, Result row)
    {
        Assert.Equal(expected, row.Value, 4 * row.StandardError!.Value);
        Assert.InRange(row.StandardError.Value, 0, 0.1 * expected);
    }
}
