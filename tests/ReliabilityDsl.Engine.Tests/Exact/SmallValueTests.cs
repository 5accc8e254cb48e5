using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

public class SmallValueTests
{
    private static readonly Measure[] Measures =
    [
        Measure.Availability, Measure.Unavailability, Measure.Birnbaum, Measure.B1Scaled, Measure.B2Scaled, Measure.NBirnbaum,
        Measure.Criticality, Measure.VeselyFussell, Measure.Raw, Measure.Rrw, Measure.ConditionalAvailability,
    ];

    [Fact]
    public void An_importance_far_below_the_unavailability_keeps_its_digits() => KeepsDigits(Exactly.System(
        [Failing("a", 0.1), .. Enumerable.Range(1, 5).Select(i => Failing($"b{i}", 1e-9))],
        x => Phi.Min(x[0], Phi.Max(x[1], x[2], x[3], x[4], x[5]))));

    // No part of this is a module, and the importance of the first component is 1e-15 of the unavailability.
    [Fact]
    public void So_it_does_inside_one_module() => KeepsDigits(Exactly.System(
        [Failing("a", 1e-3), Failing("b", 1e-8), Failing("c", 1e-9), Failing("d", 0.1), Failing("e", 0.2), Failing("f", 0.3)],
        x => Phi.Min(Phi.Max(x[0], x[1], x[2]), Phi.Max(x[1], x[3]), Phi.Max(x[2], x[4]), Phi.AtLeast(2, x[3], x[4], x[5]))));

    [Fact]
    public void A_system_that_is_almost_never_up_keeps_its_digits() => KeepsDigits(Exactly.System(
        [.. Enumerable.Range(1, 6).Select(i => Component.Binary($"c{i}", i * 1e-12))],
        x => Phi.AtLeast(4, x[0], x[1], x[2], x[3], x[4], x[5]) + x[0] * x[1]));

    [Fact]
    public void Random_fault_trees_with_rare_events_keep_their_digits() =>
        Seeded.ForAll(RandomModel.Binary, 40, random =>
        KeepsDigits(Exactly.System(
            [.. random.Model.Components.Select((component, i) => Failing(component.Name, (Rational)(i + 1) / (i % 2 == 0 ? 10_000 : 30)))],
            random.Model.System.Structure)));

    // The joint effect of b and a is q², which is far below the effect of a, wherever a stands.
    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(3, 1e-6)]
    [InlineData(3, 1e-9)]
    public void Joint_importance_keeps_its_digits_in_any_order(int place, double q)
    {
        List<Component> parts = [Failing("b", q), Failing("c", q), Failing("d", q)];
        parts.Insert(place, Failing("a", q));
        var system = Exactly.System([.. parts], x => Phi.Min(x["a"], Phi.Max(x["b"], x["c"], x["d"])));
        KeepsDigits(system, new AnalysisQuery([Measure.Joint]));
        KeepsDigits(system, new AnalysisQuery([Measure.Joint]) { Components = [place] });
        KeepsDigits(system, new AnalysisQuery([Measure.Joint]) { JointMembers = [1, 2, place] });
    }

    [Fact]
    public void A_component_that_cannot_matter_at_a_level_has_exactly_no_importance()
    {
        var system = Exactly.System([Failing("a", 0.3), Failing("b", 0.7), Failing("c", 0.11)], x => x[0] + 2 * x[1] * (1 + x[2] + x[0]));
        var rows = Exactly.Rows(system, Measure.Birnbaum);
        Assert.Equal(0, rows.Single(row => row.Component == "a" && row.Level == 2).Value);
        Assert.Equal(0, rows.Single(row => row.Component == "c" && row.Level == 2).Value);
    }

    [Fact]
    public void A_probability_past_the_range_of_a_double_is_zero()
    {
        Component[] chain = [.. Enumerable.Range(0, 2500).Select(i => Failing($"c{i}", 0.3))];
        var rows = Exactly.Rows(Exactly.System(chain, x => Phi.Min(x.Of(chain))), Measure.Availability, Measure.Birnbaum);
        Assert.All(rows, row => Assert.Equal(0, row.Value));
    }

    [Theory]
    [InlineData("1e-305")]
    [InlineData("1e40")]
    [InlineData("1e400")]
    public void The_chance_of_a_change_does_not_depend_on_the_scale(string text)
    {
        var (scale, question) = (Rational.Parse(text), new AnalysisQuery([Measure.NBirnbaum, Measure.Cm]));
        Component[] parts = [Failing("a", 0.1), Failing("b", 0.2)];
        KeepsDigits(Exactly.System(parts, x => scale * Phi.Min(x[0], x[1])), question);
        KeepsDigits(Exactly.System(parts, x => scale * x[0] + x[1]), question);
    }

    [Fact]
    public void Values_past_the_range_of_a_double_have_no_means()
    {
        var scale = Rational.Parse("1e400");
        var system = Exactly.System([Failing("a", 0.1), Failing("b", 0.2)], x => scale * x[0] + x[1]);
        var rows = Exactly.Rows(system, Measure.Mean, Measure.B2Scaled, Measure.NBirnbaumEffect, Measure.Joint, Measure.Availability);
        Assert.Equal([Measure.Availability], rows.Select(row => row.Measure).Distinct());
    }

    [Fact]
    public void A_probability_that_is_lost_gets_a_note()
    {
        Component[] spares = [.. Enumerable.Range(0, 200).Select(i => Failing($"c{i}", 0.01))];
        var parallel = Exactly.System(spares, x => Phi.Max(x.Of(spares)));
        Assert.StartsWith("the unavailability at level 1 is above 0 but below 1e-300", NoteOn(parallel, Measure.Birnbaum));
        Assert.StartsWith("the probability of level 0 is", NoteOn(parallel, Measure.Probability));
        Assert.StartsWith("the availability at level 1 is", NoteOn(Exactly.System(spares, x => 1 - Phi.Max(x.Of(spares))), Measure.Raw));
        Assert.NotNull(NoteOn(Exactly.System([Failing("a", ((Rational)10).Pow(-400))], x => x[0]), Measure.Unavailability));
        Assert.Null(NoteOn(parallel, Measure.Mean));
    }

    [Fact]
    public void So_does_one_that_a_component_loses_by_itself_at_a_time()
    {
        static string? At(Rational time, Distribution life) => NoteOn(
            Exactly.System([Component.Binary("a", life, null)], x => x[0]), new AnalysisQuery([Measure.Availability]) { When = TimeSpecification.AtTimes(0, time) });

        Assert.StartsWith("the availability at level 1 at time 800 is above 0", At(800, Distribution.Exponential(1)));
        Assert.StartsWith("the availability at level 1 at time 10 is above 0", At(10, Distribution.Weibull(3, 1)));
        Assert.StartsWith("the unavailability at level 1 at time 0.001 is above 0", At(0.001, Distribution.Weibull(200, 1)));
        Assert.Null(At(600, Distribution.Exponential(1)));
        Assert.Null(At(800, Distribution.Uniform(0, 1)));
        Assert.Null(At(1, Distribution.Fixed(2)));
    }

    [Fact]
    public void A_probability_that_is_truly_zero_gets_none()
    {
        Component[] spares = [.. Enumerable.Range(0, 200).Select(i => Failing($"c{i}", i == 77 ? 0 : 0.01))];
        Assert.Null(NoteOn(Exactly.System(spares, x => Phi.Max(x.Of(spares))), Measure.Probability, Measure.Unavailability));
    }

    [Fact]
    public void A_numerical_probability_makes_the_rows_of_an_unused_component_numerical()
    {
        var idle = Component.Binary("idle", Distribution.Weibull(2, 10), Distribution.Lognormal(2, 1));
        var question = new AnalysisQuery([Measure.VeselyFussell]) { When = TimeSpecification.AtTimes(15) };
        var rows = Exactly.Rows(Exactly.System([Failing("a", 0.1), idle], x => x[0]), question);
        Assert.Equal([Method.Exact, Method.Numerical], rows.Select(row => row.Method));
    }

    private static string? NoteOn(MultistateSystem system, params Measure[] measures) => NoteOn(system, new AnalysisQuery(measures));

    private static string? NoteOn(MultistateSystem system, AnalysisQuery question)
    {
        var (diagram, notes) = (Exactly.Diagram(system), new List<string>());
        ExactAnalysis.Run(diagram, new ResolvedQuery(system, question, diagram.Values), new ResourceBudget(), addNote: notes.Add);
        return notes.SingleOrDefault();
    }

    private static Component Failing(string name, Rational q) => Component.Binary(name, 1 - q);

    private static void KeepsDigits(MultistateSystem system, AnalysisQuery? question = null)
    {
        var oracle = new EnumerationOracle(system);
        Assert.All(Exactly.Rows(system, question ?? new AnalysisQuery(Measures)), row => Assert.True(
            oracle.ValueOf(row) is var truth && (truth.Equals(row.Value) || Math.Abs(truth - row.Value) <= 1e-12 * Math.Abs(truth)),
            $"{row} should be {oracle.ValueOf(row)}"));
    }
}
