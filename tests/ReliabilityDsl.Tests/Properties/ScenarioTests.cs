using FsCheck.Fluent;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Properties;

/// <summary>Tests how scenarios are changed, printed, generated and shrunk.</summary>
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

    private static readonly Model Station =
        Model.Parse(Pump + "component pump[1..3] : Pump; system flow = min(120, sum(pump))");

    public static TheoryData<string> Samples =>
    [
        "cooling.xml", "gas-field.rel", "pump-station.rel", "satellite.rel", "serviced-boiler.rel",
        "reference/awkward.rel", "reference/grid-5x5.rel", "reference/half-of-hundred.rel", "reference/long-sum.rel",
    ];

    [Fact]
    public void With_NamedStates_ChangesStatesAndValue()
    {
        var best = Scenario.Best(Station);
        var now = best.WithWorst("pump[3]").With("pump[1]", "worn").With("pump[2]", "spare");

        Assert.Equal(("full", 120), (best.StateOf("pump[3]"), best.Value));
        Assert.Equal(("down", 30, 80), (now.StateOf("pump[3]"), now.ValueOf("pump[1]"), now.Value));
        Assert.Equal(["pump[1]", "pump[3]"], now.Degraded);
        Assert.Equal(100, now.WithBest("pump[1]").Value);
    }

    [Fact]
    public void ToString_DegradedComponents_ListsOnlyThose()
    {
        var best = Scenario.Best(Station);
        Assert.Equal("system flow = 120 with every component at its best", best.ToString());
        Assert.Equal(
            "system flow = 100 with\n  pump[2] in state down = 0\n  all others at their best",
            $"{best.WithWorst("pump[2]")}");
        Assert.EndsWith(
            "pump[3] in state down = 0",
            best.WithWorst("pump[1]").WithWorst("pump[2]").WithWorst("pump[3]").ToString());
    }

    [Fact]
    public void ToString_UndefinedSystemValue_DoesNotThrow()
    {
        Func<Rational, Rational> inverse = value => 1 / value;
        var lost = Scenario.Best(Model.Create([Component.Binary("a", 0.5)], x => inverse(x[0]))).WithWorst("a");

        Assert.Throws<InvalidModelException>(() => lost.Value);
        Assert.Equal("system has no value with\n  a in state down = 0", lost.ToString());
    }

    [Fact]
    public void With_UnknownName_ThrowsWithSuggestion()
    {
        var best = Scenario.Best(Station);
        var unknownComponent = Assert.ThrowsAny<ArgumentException>(() => best.WithWorst("pumps[2]"));
        var unknownState = Assert.ThrowsAny<ArgumentException>(() => best.With("pump[2]", "broken"));
        Assert.Contains("did you mean 'pump[2]'?", unknownComponent.Message);
        Assert.Contains("choose from worn, down", unknownState.Message);
    }

    [Fact]
    public void Shrink_Counterexample_EndsAtFewestAndMildestDegradations() => AssertShrinksTo(
        Station, now => now.Value > 80, ("pump[1]", "down"), ("pump[2]", "worn"));

    [Fact]
    public void Shrink_TwoCauses_EndsAtTheSmallerCause()
    {
        var model = Model.Parse("component a[1..6], b : binary(p = 0.9); system = min(atleast(5, a), b)");
        AssertShrinksTo(model, now => now.Value == 1, ("b", "down"));
    }

    [Fact]
    public void Any_OneCriticalPairAmong200Components_FindsThePair()
    {
        var model = Model.Parse(
            Pump + "component p[1..200] : Pump; system = min(sum(p), 200 * (p[77] + p[140]) + 1000)");
        AssertShrinksTo(
            model, now => now.Degraded.Count > 2 || now.Value > 1000, ("p[77]", "down"), ("p[140]", "down"));
    }

    [Fact]
    public void Any_OneCutSetOfFourAmong200Components_FindsTheCutSet()
    {
        var model = Model.Parse("component u[1..200] : binary(p = 0.999); system = max(u[50 * i] for i in 1..4)");
        AssertShrinksTo(
            model,
            now => now.Degraded.Count > 4 || now.Value == 1,
            [.. Enumerable.Range(1, 4).Select(i => ($"u[{50 * i}]", "down"))]);
    }

    [Fact]
    public void Any_LargeCutSets_FindsACriticalComponent()
    {
        var model = Model.Parse("component u[1..200] : binary(p = 0.999); system = atleast(30, u)");
        Assert.All(
            Counterexamples.Shrunk(Scenario.Any(model), now => now.WithWorst("u[1]").Value == now.Value),
            shrunk => Assert.Equal((170, 1, "up"), (shrunk.Degraded.Count, shrunk.Value, shrunk.StateOf("u[1]"))));
    }

    [Fact]
    public void Any_LikelyIntermediateStates_AreDrawn()
    {
        var model = Model.Parse("""
            component u[1..40] { state 2 probability 0.001; state 1 probability 0.998; state 0 probability 0.001 }
            system = sum(u)
            """);
        Assert.All(
            Counterexamples.Shrunk(
                Scenario.Any(model), now => model.Components.Any(unit => now.ValueOf(unit.Name) != 1)),
            shrunk => Assert.Equal(40, shrunk.Value));
    }

    [Fact]
    public void Any_NoDegradableComponent_GivesTheOnlyScenario() => Assert.All(
        [Model.Create([], _ => 3), Model.Create([Component.WithProbabilities("a", ("on", 3, 1))], x => x[0])],
        model => Seeded.ForAll(
            Scenario.Any(model), 50, now => Assert.Equal("system = 3 with every component at its best", $"{now}")));

    [Fact]
    public void Shrink_RandomSteps_NeverRepeatAScenario()
    {
        var scenarios = Scenario.Any(Station);
        Seeded.ForAll(scenarios.Generator, 30, now =>
        {
            var seen = new HashSet<string>();
            var random = new System.Random(1);
            for (Scenario[] smaller = [now]; smaller.Length > 0; smaller = [.. scenarios.Shrinker(now)])
            {
                now = smaller[random.Next(smaller.Length)];
                Assert.True(seen.Add(now.ToString()));
            }

            Assert.Equal(Scenario.Best(Station).ToString(), now.ToString());
        });
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void Value_SampleModel_AgreesWithMdd(string sample)
    {
        var model = Model.Load(Repository.PathOf($"samples/{sample}"));
        var mdd = model.Compiled.GetMdd(new ResourceBudget());
        Seeded.ForAll(Scenario.Any(model), 200, now => Assert.Equal(
            now.Value, Exactly.ValueAt(mdd, [.. model.Components.Select(component => now.ValueOf(component.Name))])));
    }

    private static void AssertShrinksTo(
        Model model, Func<Scenario, bool> property, params (string Component, string State)[] states)
    {
        var expected = states.Aggregate(
            Scenario.Best(model), (scenario, state) => scenario.With(state.Component, state.State));
        Assert.All(
            Counterexamples.Shrunk(Scenario.Any(model), property),
            shrunk => Assert.Equal(expected.ToString(), shrunk.ToString()));
    }
}
