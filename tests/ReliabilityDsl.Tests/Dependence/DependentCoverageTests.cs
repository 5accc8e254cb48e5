using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Dependence;

/// <summary>Holds the simulation of random dependent models against the solution of their Markov chains.</summary>
public class DependentCoverageTests
{
    private const int ModelCount = 24, MinRows = 200;

    // With 64 groups, Student's t distribution gives these two errors a coverage of 95%.
    private const double IntervalErrors = 2, BoundErrors = 3, MaxErrors = 6;

    private static readonly Measure[] Common =
    [
        Measure.Mean, Measure.Availability, Measure.StateProbability, Measure.FailureFrequency, Measure.BarlowProschan,
        Measure.MeanSensitivity, Measure.Utilisation, Measure.QueueLength, Measure.VeselyFussell, Measure.Birnbaum,
    ];

    [Fact]
    public void Simulate_SteadyState_CoversComputedValuesAtTheStatedRate() => AssertCoverage(
        new Query([.. Common, Measure.B1, Measure.B2]) { Levels = [1], Components = ["x"] },
        new SimulationOptions { Runs = 64, Warmup = 100, Horizon = 300 });

    [Fact]
    public void Simulate_AtTimes_CoversComputedValuesAtTheStatedRate() => AssertCoverage(
        new Query([.. Common, Measure.Reliability]) { Levels = [1], Times = [1, 4] },
        new SimulationOptions { Runs = 512 });

    private static void AssertCoverage(Query query, SimulationOptions options)
    {
        List<double> errors = [], boundErrors = [];
        var seed = 0;
        Seeded.ForAll(RandomModel.Dependent.Generator, ModelCount, random =>
        {
            var measures = query.Measures.Where(measure => Applies(random.Model, query with { Measures = [measure] }));
            var applicable = query with { Measures = [.. measures] };
            var simulated = random.Model.Simulate(applicable, options with { Seed = ++seed });
            if (simulated.Notes.Any(note => note.Message.Contains("warm-up", StringComparison.Ordinal)))
            {
                return;
            }

            foreach (var (computed, row) in random.Model.Analyze(applicable).Zip(simulated))
            {
                var distance = Math.Abs(row.Value - computed.Value);
                if (double.IsFinite(distance) && row.StandardError is > 0 and var error)
                {
                    Assert.True(distance <= MaxErrors * error, $"{row}, and not {computed.Value}, for\n{random}");
                    (row.IsBound ? boundErrors : errors).Add(distance / error);
                }
            }
        });

        // The rows of one model are correlated, so the rate varies more than a binomial count does.
        Assert.True(errors.Count > MinRows, $"only {errors.Count} rows");
        Assert.InRange(errors.Average(error => error <= IntervalErrors ? 1.0 : 0), 0.92, 0.99);
        Assert.InRange(boundErrors.Average(error => error <= BoundErrors ? 1.0 : 0), 0.99, 1);
    }

    private static bool Applies(Model model, Query query)
    {
        var resolved = new ResolvedQuery(model.System, QueryTranslator.Translate(query, model.System), [0, 1]);
        return resolved.ListKeys(query.Measures[0]).Count > 0;
    }
}
