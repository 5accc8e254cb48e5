using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

/// <summary>Tests that very small results keep their relative precision, and that an underflow is reported.</summary>
public class SmallValueTests
{
    private static readonly Measure[] Measures =
    [
        Measure.Availability, Measure.Unavailability, Measure.Birnbaum, Measure.B1Scaled, Measure.B2Scaled,
        Measure.NBirnbaum,
        Measure.Criticality, Measure.VeselyFussell, Measure.Raw, Measure.Rrw, Measure.ConditionalAvailability,
    ];

    [Fact]
    public void Importance_FarBelowUnavailability_KeepsPrecision() => AssertFullPrecision(Exactly.System(
        [Failing("a", 0.1), .. Enumerable.Range(1, 5).Select(i => Failing($"b{i}", 1e-9))],
        x => Phi.Min(x[0], Phi.Max(x[1], x[2], x[3], x[4], x[5]))));

    // No part of this is a module, and the importance of the first component is 1e-15 of the unavailability.
    [Fact]
    public void Importance_TinyWithinOneModule_KeepsPrecision() => AssertFullPrecision(Exactly.System(
        [Failing("a", 1e-3), Failing("b", 1e-8), Failing("c", 1e-9), Failing("d", 0.1), Failing("e", 0.2),
            Failing("f", 0.3)],
        x => Phi.Min(
            Phi.Max(x[0], x[1], x[2]), Phi.Max(x[1], x[3]), Phi.Max(x[2], x[4]), Phi.AtLeast(2, x[3], x[4], x[5]))));

    [Fact]
    public void Measures_SystemAlmostNeverUp_KeepPrecision() => AssertFullPrecision(Exactly.System(
        [.. Enumerable.Range(1, 6).Select(i => Component.Binary($"c{i}", i * 1e-12))],
        x => Phi.AtLeast(4, x[0], x[1], x[2], x[3], x[4], x[5]) + x[0] * x[1]));

    [Fact]
    public void Measures_RandomTreesWithRareEvents_KeepPrecision() =>
        Seeded.ForAll(RandomModel.Binary, 40, random =>
        AssertFullPrecision(Exactly.System(
            [.. random.Model.Components.Select((component, i) =>
                Failing(component.Name, (Rational)(i + 1) / (i % 2 == 0 ? 10_000 : 30)))],
            random.Model.System.Structure)));

    // The joint effect of b and a is q², which is far below the effect of a, for every index of a.
    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(3, 1e-6)]
    [InlineData(3, 1e-9)]
    public void JointImportance_AnyComponentOrder_KeepsPrecision(int index, double q)
    {
        List<Component> components = [Failing("b", q), Failing("c", q), Failing("d", q)];
        components.Insert(index, Failing("a", q));
        var system = Exactly.System([.. components], x => Phi.Min(x["a"], Phi.Max(x["b"], x["c"], x["d"])));
        AssertFullPrecision(system, new AnalysisQuery([Measure.Joint]));
        AssertFullPrecision(system, new AnalysisQuery([Measure.Joint]) { Components = [index] });
        AssertFullPrecision(system, new AnalysisQuery([Measure.Joint]) { JointMembers = [1, 2, index] });
    }

    [Fact]
    public void Birnbaum_ComponentIrrelevantAtLevel_IsExactlyZero()
    {
        var system = Exactly.System([Failing("a", 0.3), Failing("b", 0.7), Failing("c", 0.11)], x =>
            x[0] + 2 * x[1] * (1 + x[2] + x[0]));
        var rows = Exactly.Rows(system, Measure.Birnbaum);
        Assert.Equal(0, rows.Single(row => row.Component == "a" && row.Level == 2).Value);
        Assert.Equal(0, rows.Single(row => row.Component == "c" && row.Level == 2).Value);
    }

    [Fact]
    public void Probability_BelowDoubleRange_IsZero()
    {
        Component[] series = [.. Enumerable.Range(0, 2500).Select(i => Failing($"c{i}", 0.3))];
        var rows =
            Exactly.Rows(Exactly.System(series, x => Phi.Min(x.Of(series))), Measure.Availability, Measure.Birnbaum);
        Assert.All(rows, row => Assert.Equal(0, row.Value));
    }

    [Theory]
    [InlineData("1e-305")]
    [InlineData("1e40")]
    [InlineData("1e400")]
    public void ChangeProbability_ExtremeScale_IsUnchanged(string text)
    {
        var scale = Rational.Parse(text);
        var query = new AnalysisQuery([Measure.NBirnbaum, Measure.Cm]);
        Component[] components = [Failing("a", 0.1), Failing("b", 0.2)];
        AssertFullPrecision(Exactly.System(components, x => scale * Phi.Min(x[0], x[1])), query);
        AssertFullPrecision(Exactly.System(components, x => scale * x[0] + x[1]), query);
    }

    [Fact]
    public void Means_ValuesAboveDoubleRange_HaveNoRows()
    {
        var scale = Rational.Parse("1e400");
        var system = Exactly.System([Failing("a", 0.1), Failing("b", 0.2)], x => scale * x[0] + x[1]);
        var rows = Exactly.Rows(
            system, Measure.Mean, Measure.B2Scaled, Measure.NBirnbaumEffect, Measure.Joint, Measure.Availability);
        Assert.Equal([Measure.Availability], rows.Select(row => row.Measure).Distinct());
    }

    [Fact]
    public void Underflow_InSystem_GivesNote()
    {
        Component[] spares = [.. Enumerable.Range(0, 200).Select(i => Failing($"c{i}", 0.01))];
        var parallel = Exactly.System(spares, x => Phi.Max(x.Of(spares)));
        Assert.StartsWith(
            "the unavailability at level 1 is above 0 but below 1e-300", GetNote(parallel, Measure.Birnbaum));
        Assert.StartsWith("the probability of level 0 is", GetNote(parallel, Measure.Probability));
        Assert.StartsWith("the availability at level 1 is",
            GetNote(Exactly.System(spares, x => 1 - Phi.Max(x.Of(spares))), Measure.Raw));
        Assert.NotNull(
            GetNote(Exactly.System([Failing("a", ((Rational)10).Pow(-400))], x => x[0]), Measure.Unavailability));
        Assert.Null(GetNote(parallel, Measure.Mean));
    }

    [Fact]
    public void Underflow_InComponentAtTime_GivesNote()
    {
        static string? GetNoteAt(Rational time, Distribution life) => GetNote(
            Exactly.System([Component.Binary("a", life, null)], x => x[0]),
                new AnalysisQuery([Measure.Availability]) { When = TimeSpecification.AtTimes(0, time) });

        Assert.StartsWith(
            "the availability at level 1 at time 800 is above 0", GetNoteAt(800, Distribution.Exponential(1)));
        Assert.StartsWith(
            "the availability at level 1 at time 10 is above 0", GetNoteAt(10, Distribution.Weibull(3, 1)));
        Assert.StartsWith(
            "the unavailability at level 1 at time 0.001 is above 0", GetNoteAt(0.001, Distribution.Weibull(200, 1)));
        Assert.Null(GetNoteAt(600, Distribution.Exponential(1)));
        Assert.Null(GetNoteAt(800, Distribution.Uniform(0, 1)));
        Assert.Null(GetNoteAt(1, Distribution.Fixed(2)));
    }

    [Fact]
    public void Probability_ExactlyZero_GivesNoNote()
    {
        Component[] spares = [.. Enumerable.Range(0, 200).Select(i => Failing($"c{i}", i == 77 ? 0 : 0.01))];
        Assert.Null(
            GetNote(Exactly.System(spares, x => Phi.Max(x.Of(spares))), Measure.Probability, Measure.Unavailability));
    }

    [Fact]
    public void Method_UnusedComponentWithNumericalProbability_IsNumerical()
    {
        var idle = Component.Binary("idle", Distribution.Weibull(2, 10), Distribution.Lognormal(2, 1));
        var query = new AnalysisQuery([Measure.VeselyFussell]) { When = TimeSpecification.AtTimes(15) };
        var rows = Exactly.Rows(Exactly.System([Failing("a", 0.1), idle], x => x[0]), query);
        Assert.Equal([Method.Exact, Method.Numerical], rows.Select(row => row.Method));
    }

    private static string? GetNote(MultistateSystem system, params Measure[] measures) =>
        GetNote(system, new AnalysisQuery(measures));

    private static string? GetNote(MultistateSystem system, AnalysisQuery query)
    {
        var mdd = Exactly.Diagram(system);
        var notes = new List<string>();
        ExactAnalysis.Run(mdd, new ResolvedQuery(system, query, mdd.Values), new ResourceBudget(), addNote: notes.Add);
        return notes.SingleOrDefault();
    }

    private static Component Failing(string name, Rational q) => Component.Binary(name, 1 - q);

    private static void AssertFullPrecision(MultistateSystem system, AnalysisQuery? query = null)
    {
        var oracle = new EnumerationOracle(system);
        Assert.All(Exactly.Rows(system, query ?? new AnalysisQuery(Measures)), row =>
        {
            var expected = oracle.ValueOf(row);
            Assert.True(
                expected.Equals(row.Value) || Math.Abs(expected - row.Value) <= 1e-12 * Math.Abs(expected),
                $"{row} should be {expected}");
        });
    }
}
