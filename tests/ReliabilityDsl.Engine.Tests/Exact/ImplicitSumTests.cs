using System.Globalization;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

/// <summary>Tests the convolutions of large sums against the passes over the stored MDD of the same function.</summary>
public class ImplicitSumTests
{
    private const int TermCount = 56;

    private static readonly Measure[] Measures =
    [
        Measure.Probability, Measure.Availability, Measure.Unavailability, Measure.Mean, Measure.Shortfall,
        Measure.FailureFrequency, Measure.ConditionalAvailability, Measure.ConditionalMean, Measure.NBirnbaum,
        Measure.PBirnbaumEffect, Measure.B1, Measure.B2, Measure.Raw, Measure.Cm,
    ];

    // In each structure, `total` is the sum and `d` is about its mean.
    [Theory]
    [InlineData("total", false)]
    [InlineData("total >= d", false)]
    [InlineData("(total >= d / 2) + 3 * (total >= d) + (total > 1.1 * d)", true)]
    [InlineData("min(total, d)", false)]
    [InlineData("max(0, d - total)", false)]
    [InlineData("floor(total / 20)", true)]
    [InlineData("total >= d and total <= 1.1 * d", false)]
    [InlineData("mod(floor(total / 10), 3)", false)]
    [InlineData("total - 20 * other >= 0.8 * d", false)]
    [InlineData("total >= 0.4 * d * other", false)]
    [InlineData("total - 20 * other", false)]
    [InlineData("min(floor(total / 50), 3 * other) + 1", true)]
    public void Measures_FunctionOfWeightedSum_AgreeWithStoredMdd(string structure, bool hasTimes)
    {
        var system = Load(DescribeSum(new Random(structure.Length), structure));
        var when = hasTimes ? TimeSpecification.AtTimes(0, 0.5, 3) : TimeSpecification.SteadyState;
        AssertAgreesWithStoredMdd(system, when);
    }

    [Fact]
    public void Measures_KOutOfN_AgreeWithStoredMdd() => AssertAgreesWithStoredMdd(
        Load("""
            for i in 1..420 { component x[i] : binary(mttf = 5 + mod(i, 7), mttr = 1) }
            system = atleast(230, x)
            """),
        TimeSpecification.SteadyState);

    [Fact]
    public void Unavailability_BelowUnderflowThreshold_GetsNote()
    {
        var system = Load("""
            component x[1..500] : binary(mttf = 1000, mttr = 1)
            system = sum(x) >= 250
            """);
        var mdd = Exactly.Diagram(system);
        var notes = new List<string>();
        var query = new ResolvedQuery(system, new AnalysisQuery([Measure.Unavailability]), mdd.Values);
        ExactAnalysis.Run(mdd, query, new ResourceBudget(), addNote: notes.Add);
        Assert.NotNull(mdd.Modules[^1].Sum);
        Assert.Contains("below 1e-300", Assert.Single(notes), StringComparison.Ordinal);
    }

    [Fact]
    public void MarkPossibleRanks_TermsWithFewerValues_MarksTheirSums()
    {
        var mdd = Exactly.Diagram(Load(DescribeSum(new Random(4), "min(max(total, 100), d)")));
        var module = mdd.Modules[^1];
        static bool IsPossible(int layer, int rank) => layer % 9 == 0 || rank == layer % 3;

        HashSet<Rational> totals = [0];
        foreach (var (layer, input) in module.Inputs.Index())
        {
            var values = mdd.ValuesOf(input).Where((_, rank) => IsPossible(layer, rank));
            totals = [.. totals.SelectMany(total => values.Select(value => total + value))];
        }

        var marks = new bool[mdd.Values.Length];
        module.Sum!.MarkPossibleRanks(IsPossible, marks, new ResourceBudget());
        Assert.Equal(totals.Order(), mdd.Values.Where((_, rank) => marks[rank]));
    }

    [Fact]
    public void Unavailability_ThousandsOfTerms_KeepsItsRelativePrecision()
    {
        const int Count = 3000, Needed = 2400;
        const double Down = 0.1;
        var system = Load($"""
            component x[1..{Count}] : binary(mttf = 9, mttr = 1)
            system = sum(x) >= {Needed}
            """);
        var binomial = new double[Count + 1];
        var logarithm = Count * Math.Log(1 - Down);
        for (var failed = 0; failed < Count; failed++)
        {
            binomial[failed] = Math.Exp(logarithm);
            logarithm += Math.Log((Count - failed) * Down / ((failed + 1) * (1 - Down)));
        }

        var expected = binomial[(Count - Needed + 1)..].Sum();
        var critical = binomial[Count - Needed] * Needed / (Count * (1 - Down));
        var rows = Exactly.Rows(system, Measure.Unavailability, Measure.Birnbaum);
        Assert.InRange(expected, 1e-70, 1e-50);
        Assert.Equal(1, rows[0].Value / expected, 1e-10);
        Assert.All(rows[1..], row => Assert.Equal(1, row.Value / critical, 1e-10));
    }

    [Fact]
    public void Analyze_SumWithManyValues_UsesRoundLevels()
    {
        var analysis = ReliabilityDsl.Model.Parse("""
            for i in 1..30 { component x[i] : binary(mttf = 9, mttr = 1, value = 10 + mod(i * i * i, 997) / 100) }
            system = sum(x)
            """).Analyze();
        var levels = analysis.Where(row => row.Measure == Measure.Availability).Select(row => row.Level!.Value);
        Assert.Equal(Enumerable.Range(1, levels.Count()).Select(i => (Rational)(2 * i)), levels);
        Assert.InRange(levels.Count(), 125, 250);
    }

    [Fact]
    public void Build_SparseSum_StoresMdd()
    {
        var system = Load("""
            for i in 1..16 { component x[i] : binary(mttf = 9, mttr = 1, value = 100000 * i + mod(i * i * i, 977)) }
            system = sum(x) >= 7000000
            """);
        Assert.All(Exactly.Diagram(system).Modules, module => Assert.Null(module.Sum));
    }

    [Theory]
    [InlineData("sum(a) - sum(b)")]
    [InlineData("sum(a) >= 2 * sum(b) - 300")]
    [InlineData("1 + sum(a) / 2 < sum(b)")]
    [InlineData("3 - (sum(a) - 2 * (sum(b) + 1))")]
    [InlineData("sum(a) == sum(b)")]
    public void Build_CombinationOfTwoSums_IsOneSum(string structure)
    {
        var system = Load($$"""
            for i in 1..40 {
              component a[i] : binary(mttf = 9, mttr = 1, value = 1 + mod(7 * i, 31))
              component b[i] : binary(mttf = 9, mttr = 1, value = 1 + mod(5 * i, 23))
            }
            system = {{structure}}
            """);
        var mdd = Exactly.Diagram(system);
        Assert.Equal(80, mdd.Modules[^1].Sum?.Terms.Order.Length);
        var gates = new StructureFunctionEvaluator(StructureGraph.FromSystem(system));
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var vector = Array.ConvertAll(mdd.Variables, own => own.Values[random.Next(2)]);
            Assert.Equal(gates.Evaluate(vector), Exactly.ValueAt(mdd, vector));
        }
    }

    private static MultistateSystem Load(string text) => ReliabilityDsl.Model.Parse(text).System;

    // Some terms fail very rarely, and the values have gaps, halves and a common offset.
    private static string DescribeSum(Random random, string structure)
    {
        var lines = new List<FormattableString>();
        var demand = 0.0;
        for (var i = 1; i <= TermCount; i++)
        {
            var high = random.Next(4, 40) / 2.0;
            var rare = Math.Pow(10, -random.Next(i % 3 == 0 ? 7 : 2));
            lines.Add($$"""
                lifecycle T{{i}} {
                  state up = {{high}} for exponential(mean = 3)
                  state half = {{random.Next(2, 4) / 2.0}} for exponential(mean = {{rare}})
                  state down = {{i % 2 / 2.0}} for exponential(mean = {{rare}})
                }
                component x[{{i}}] : T{{i}}
                """);
            demand += 0.75 * high;
        }

        lines.Add($"let total = sum(x)\nlet d = {demand}\nsystem = {structure}");
        lines.Add($"component other : binary(mttf = 4, mttr = 1, value = 2)");
        return string.Join('\n', lines.Select(line => line.ToString(CultureInfo.InvariantCulture)));
    }

    private static void AssertAgreesWithStoredMdd(MultistateSystem system, TimeSpecification when)
    {
        var mdd = Exactly.Diagram(system);
        Assert.Contains(mdd.Modules, module => module.Sum is not null);
        var modules = mdd.StoreNodes(new ResourceBudget()).Modules;
        Assert.All(modules, module => Assert.Null(module.Sum));
        Assert.All(modules, own => Assert.Equal(own.Values.Length, own.Mdd.NodeCount - own.Mdd.FirstTerminal));

        // Without the gates, this one also takes none of the shortcuts that avoid the product MDD.
        var stored = new SystemMdd(mdd.Variables, modules, mdd.IsKnownMonotone);
        var values = mdd.Values;
        var requested = new AnalysisQuery(Measures)
        {
            Levels = [values[1], values[values.Length / 2], values[^1]],
            Components = [0, 2, 17, system.Components.Length - 1],
            When = when,
        };
        var query = new ResolvedQuery(system, requested, values);
        var expectedRows = ExactAnalysis.Run(stored, query, new ResourceBudget());
        var rows = ExactAnalysis.Run(mdd, query, new ResourceBudget());
        Assert.Equal(expectedRows.Count, rows.Count);
        foreach (var (expected, row) in expectedRows.Zip(rows))
        {
            Assert.True(
                expected.Value.Equals(row.Value)
                    || Math.Abs(expected.Value - row.Value) <= 1e-10 * Math.Abs(expected.Value),
                $"{row} should be {expected.Value}");
        }

        var random = new Random(1);
        int[] ranks = [.. mdd.Variables.Select(own => random.Next(own.Values.Length)), .. new int[modules.Length]];
        Assert.Equal(stored.Evaluate(ranks), mdd.Evaluate(ranks));
    }
}
