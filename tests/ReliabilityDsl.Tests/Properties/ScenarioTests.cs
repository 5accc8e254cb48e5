using FsCheck.Fluent;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Properties;

public class ScenarioTests
{
    private const string Pump = """
        lifecycle Pump {
          state worn = 30 for exponential(mean = 50)
          state down = 0 for exponential(mean = 5)
          state full = 50 for exponential(mean = 400)
          state spare = 50 for exponential(mean = 9)
          state scrapped = 0 for exponential(mean = 1)
        }

        """;

    private static readonly Model Station = Model.Parse(Pump + "component pump[1..3] : Pump; system flow = min(120, sum(pump))");

    public static TheoryData<string> Samples =>
    [
        "cooling.xml", "gas-field.rel", "pump-station.rel", "satellite.rel", "serviced-boiler.rel", "reference/awkward.rel",
        "reference/grid-5x5.rel", "reference/half-of-hundred.rel", "reference/long-sum.rel",
    ];

    [Fact]
    public void A_scenario_is_read_and_changed_by_name()
    {
        var best = Scenario.Best(Station);
        var now = best.WithWorst("pump[3]").With("pump[1]", "worn").With("pump[2]", "spare");

        Assert.Equal(("full", 120), (best.StateOf("pump[3]"), best.Value));
        Assert.Equal(("down", 30, 80), (now.StateOf("pump[3]"), now.ValueOf("pump[1]"), now.Value));
        Assert.Equal(["pump[1]", "pump[3]"], now.Degraded);
        Assert.Equal(100, now.WithBest("pump[1]").Value);
    }

    [Fact]
    public void A_scenario_prints_what_is_not_at_its_best()
    {
        var best = Scenario.Best(Station);
        Assert.Equal("system flow = 120 with every component at its best", best.ToString());
        Assert.Equal("system flow = 100 with\n  pump[2] in state down = 0\n  all others at their best", $"{best.WithWorst("pump[2]")}");
        Assert.EndsWith("pump[3] in state down = 0", best.WithWorst("pump[1]").WithWorst("pump[2]").WithWorst("pump[3]").ToString());
    }

    [Fact]
    public void A_scenario_in_which_the_system_has_no_value_still_prints()
    {
        Func<Rational, Rational> inverse = value => 1 / value;
        var lost = Scenario.Best(Model.Create([Component.Binary("a", 0.5)], x => inverse(x[0]))).WithWorst("a");

        Assert.Throws<InvalidModelException>(() => lost.Value);
        Assert.Equal("system has no value with\n  a in state down = 0", lost.ToString());
    }

    [Fact]
    public void A_wrong_name_is_refused_with_the_right_ones()
    {
        var best = Scenario.Best(Station);
        Assert.Contains("did you mean 'pump[2]'?", Assert.ThrowsAny<ArgumentException>(() => best.WithWorst("pumps[2]")).Message);
        Assert.Contains("choose from worn, down", Assert.ThrowsAny<ArgumentException>(() => best.With("pump[2]", "broken")).Message);
    }

    [Fact]
    public void Shrinking_ends_at_the_fewest_and_mildest_degradations() => ShrinksTo(
        Station, now => now.Value > 80, ("pump[1]", "down"), ("pump[2]", "worn"));

    [Fact]
    public void Shrinking_leaves_a_cause_for_a_smaller_one()
    {
        var model = Model.Parse("component a[1..6], b : binary(p = 0.9); system = min(atleast(5, a), b)");
        ShrinksTo(model, now => now.Value == 1, ("b", "down"));
    }

    [Fact]
    public void One_weak_pair_is_found_among_two_hundred_components()
    {
        var model = Model.Parse(Pump + "component p[1..200] : Pump; system = min(sum(p), 200 * (p[77] + p[140]) + 1000)");
        ShrinksTo(model, now => now.Degraded.Count > 2 || now.Value > 1000, ("p[77]", "down"), ("p[140]", "down"));
    }

    [Fact]
    public void So_is_one_cut_of_four()
    {
        var model = Model.Parse("component u[1..200] : binary(p = 0.999); system = max(u[50 * i] for i in 1..4)");
        ShrinksTo(
            model, now => now.Degraded.Count > 4 || now.Value == 1, [.. Enumerable.Range(1, 4).Select(i => ($"u[{50 * i}]", "down"))]);
    }

    [Fact]
    public void The_last_straw_is_found_however_many_it_takes()
    {
        var model = Model.Parse("component u[1..200] : binary(p = 0.999); system = atleast(30, u)");
        Assert.All(
            Falsified.Smallest(Scenario.Any(model), now => now.WithWorst("u[1]").Value == now.Value),
            smallest => Assert.Equal((170, 1, "up"), (smallest.Degraded.Count, smallest.Value, smallest.StateOf("u[1]"))));
    }

    [Fact]
    public void The_states_that_a_plant_is_mostly_in_are_drawn()
    {
        var model = Model.Parse("""
            component u[1..40] { state 2 probability 0.001; state 1 probability 0.998; state 0 probability 0.001 }
            system = sum(u)
            """);
        Assert.All(
            Falsified.Smallest(Scenario.Any(model), now => model.Components.Any(unit => now.ValueOf(unit.Name) != 1)),
            smallest => Assert.Equal(40, smallest.Value));
    }

    [Fact]
    public void A_model_with_nothing_to_vary_has_one_scenario() => Assert.All(
        [Model.Create([], _ => 3), Model.Create([Component.WithProbabilities("a", ("on", 3, 1))], x => x[0])],
        model => Seeded.ForAll(Scenario.Any(model), 50, now => Assert.Equal("system = 3 with every component at its best", $"{now}")));

    [Fact]
    public void Shrinking_never_comes_back_to_a_scenario()
    {
        var scenarios = Scenario.Any(Station);
        Seeded.ForAll(scenarios.Generator, 30, now =>
        {
            var (seen, random) = (new HashSet<string>(), new System.Random(1));
            for (Scenario[] smaller = [now]; smaller.Length > 0; smaller = [.. scenarios.Shrinker(now)])
            {
                Assert.True(seen.Add((now = smaller[random.Next(smaller.Length)]).ToString()));
            }

            Assert.Equal(Scenario.Best(Station).ToString(), now.ToString());
        });
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void The_diagram_of_a_sample_has_the_value_of_every_scenario(string sample)
    {
        var model = Model.Load(Repository.PathOf($"samples/{sample}"));
        var diagram = model.Compiled.GetMdd(new ResourceBudget());
        Seeded.ForAll(Scenario.Any(model), 200, now =>
            Assert.Equal(now.Value, Exactly.ValueAt(diagram, [.. model.Components.Select(component => now.ValueOf(component.Name))])));
    }

    private static void ShrinksTo(Model model, Func<Scenario, bool> property, params (string Component, string State)[] states)
    {
        var expected = states.Aggregate(Scenario.Best(model), (scenario, state) => scenario.With(state.Component, state.State));
        Assert.All(Falsified.Smallest(Scenario.Any(model), property), smallest => Assert.Equal(expected.ToString(), smallest.ToString()));
    }
}
