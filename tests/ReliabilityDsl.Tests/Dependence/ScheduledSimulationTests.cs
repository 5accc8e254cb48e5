using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Tests.Dependence;

/// <summary>Tests the simulation of calendars, periodic events and storages.</summary>
public class ScheduledSimulationTests
{
    private const double MaxErrors = 4;

    private const string Tank = """
        param size = 2400
        component well : binary(mttf = 200, mttr = 20, value = 120)
        storage tank(supply = well, demand = 100, capacity = size)
        system = tank
        """;

    // The plant is down in (4, 10] of every 20. The tank lasts for 3 of these 6, and is full again at 20.
    private const string Shutdown = """
        event stop every 20 from 4
        component plant { state up = 15; state down = 0; up -> down on stop; down -> up after fixed(6) }
        storage tank(supply = plant, demand = 10, capacity = 30)
        system = tank
        """;

    private static readonly SimulationOptions Few = new() { Runs = 8 };

    [Fact]
    public void Simulate_Tank_MatchesTheFluidModelAndItsDerivative()
    {
        var query = new Query(Measure.Unavailability, Measure.AvailabilitySensitivity) { Levels = [100] };
        var rows = Model.Parse(Tank).Simulate(query, new SimulationOptions { Runs = 64, Horizon = 100_000 });

        AssertCovers(EmptyProbability(2400), rows[0]);
        AssertCovers((EmptyProbability(2399) - EmptyProbability(2401)) / 2, rows[1]);
        Assert.InRange(rows[0].StandardError!.Value, 0, 1e-3);
        Assert.Empty(rows.Notes);
    }

    [Fact]
    public void Simulate_TankThatRunsEmpty_IsTheCauseOfTheFailure()
    {
        var query = new Query(Measure.Unavailability, Measure.FailureFrequency, Measure.Mttf, Measure.BarlowProschan);
        var rows = Model.Parse(Shutdown).Simulate(query with { Levels = [10] }, Few with { Horizon = 1010 });

        Assert.Equal([3 / 20.0, 1 / 20.0, 7], rows.Take(3).Select(row => Math.Round(row.Value, 10)));
        Assert.Equal(1, rows.Single(row => row.Component == "tank").Value);
    }

    [Theory]
    [InlineData("capacity = 60", 0)]
    [InlineData("capacity = 60, start = 0", 40)]
    [InlineData("capacity = 60, rate = 4", 36)]
    [InlineData("capacity = 60, rate = 4, start = 0", 44)]
    public void Simulate_StorageOverAPeriod_FollowsItsStartAndRate(string arguments, double shortfall)
    {
        var query = new Query(Measure.TotalShortfall) { Levels = [10], Periods = [new(0, 20)] };
        var model = Model.Parse(Shutdown.Replace("capacity = 30", arguments, StringComparison.Ordinal));

        Assert.Equal(shortfall, model.Simulate(query, Few)[0].Value, precision: 9);
    }

    [Fact]
    public void Step_RandomStorages_ConserveWhatFlowsThrough()
    {
        var random = new Random(15);
        for (var trial = 0; trial < 20; trial++)
        {
            int capacity = random.Next(1, 300), rate = random.Next(1, 40), start = random.Next(capacity + 1);
            var system = Model.Parse($$"""
                calendar load { {{random.Next(40)}} for 3; {{random.Next(40)}} for {{random.Next(1, 9)}} }
                component c[1..2] : binary(mttf = 10, mttr = {{random.Next(1, 9)}}, value = {{random.Next(5, 25)}})
                storage tank(supply = sum(c), demand = load,
                  capacity = {{capacity}}, start = {{start}}, rate = {{rate}})
                system = tank
                """).System;
            var graph = new CompiledGateGraph(StructureGraph.FromSystem(system));
            var model = new KernelModel(system, system.DependencyGroups, []);
            var path = new ObservedPath(model, graph, [], isCoupled: false);
            path.Start(seed: trial);

            // What is supplied and not delivered goes into the storage, unless it is full or the rate is exceeded.
            double content = start;
            for (var step = 0; step < 500; step++)
            {
                var supply = path.States.Sum(state => system.Components[0].Type.States[state].Value.ToDouble());
                var kept = Math.Min(supply - path.Value * graph.OutputScale.ToDouble(), rate);
                content = Math.Min(content + kept * (path.NextTime - path.Kernel.Clocks.Now), capacity);
                path.Step();
                Assert.Equal(content, path.Kernel.Inputs.Storages[0].ContentAt(path.Kernel.Clocks.Now), 1e-7);
            }
        }
    }

    [Fact]
    public void Simulate_OneInstant_StepsCalendarsThenClocksThenEventsInOrder()
    {
        var model = Model.Parse("""
            calendar open { 0 for 5; 1 }
            event first every 5
            event second every 5
            component c {
              state a = 0; state b = 1; state d = 2; state e = 3; state f = 4
              a -> b after fixed(5)
              b -> d on first
              d -> e on second
              e -> f when open
            }
            system = c
            """);

        Assert.Equal([0, 4], model.Simulate(new Query(Measure.Mean) { Times = [4, 5] }, Few).Select(row => row.Value));
    }

    [Fact]
    public void Simulate_FixedCycleUnderACalendar_KeepsInStep()
    {
        var model = Model.Parse("""
            calendar load { 1 for 3; 0 for 1 }
            component unit : binary(up = fixed(7), down = fixed(1))
            system = unit >= load
            """);

        Assert.Equal(0, model.Simulate(new Query(Measure.Unavailability), Few with { Horizon = 400 })[0].Value);
    }

    [Fact]
    public void Simulate_LossesUnderACalendar_AreTheShapleyValues()
    {
        var model = Model.Parse("""
            calendar demand { 10 for 1; 30 for 3 }
            component a : binary(q = 0.5, value = 10)
            component b : binary(q = 0.25, value = 20)
            system = min(a + b, demand)
            """);
        var query = new Query(Measure.Loss, Measure.Mean) { Periods = [new(0, 4)] };
        var rows = model.Simulate(query, new SimulationOptions { Runs = 4000 });

        // At the low demand only a double failure loses output, and the two share it.
        AssertCovers(0.25 * 0.125 * 5 + 0.75 * 0.5 * 10, rows[0]);
        AssertCovers(0.25 * 0.125 * 5 + 0.75 * 0.25 * 20, rows[1]);
        Assert.Equal(25, rows.Sum(row => row.Value), precision: 9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Simulate_RandomCalendars_CoversTheComputedValues(int seed)
    {
        var random = new Random(seed);
        for (var trial = 0; trial < 2; trial++)
        {
            var model = Model.Parse($$"""
                calendar load { {{random.Next(1, 3)}} for 4; 3 for 2 }
                calendar shift { 0 for {{random.Next(1, 3)}}; {{random.Next(1, 4)}} for 2 }
                event test every 6 from {{random.Next(9)}}
                crew fitter = 1
                component unit[1..2] : binary(mttf = 20, down = exponential(mean = 2), using = fitter)
                component hidden {
                  state ok = 2; state failed = 0
                  ok -> failed after exponential(mean = {{random.Next(10, 40)}}) speed shift
                  failed -> ok probability 0.8 on test
                }
                system = sum(unit) + hidden - load
                """);
            var query = new Query(Measure.Unavailability, Measure.FailureFrequency, Measure.Shortfall, Measure.Loss)
            {
                Levels = [0],
                Periods = seed == 1 ? [new(0, 6), new(3, 30)] : [],
                Times = seed == 2 ? [6, 11] : [],
            };
            var options = seed == 0 ? new SimulationOptions { Runs = 64, Horizon = 3000 } : new() { Runs = 4000 };
            var computed = model.Analyze(query, new AnalysisOptions { Method = AnalysisMethod.Exact });
            var simulated = model.Simulate(query, options);

            Assert.All(computed.Zip(simulated), pair => AssertCovers(pair.First.Value, pair.Second));
        }
    }

    [Fact]
    public void Simulate_HorizonShorterThanTwoCommonPeriods_IsAnError()
    {
        var model = Model.Parse(Shutdown);
        var options = Few with { Horizon = 50 };
        var error = Assert.Throws<InvalidModelException>(() => model.Simulate(new Query(Measure.Mean), options));

        Assert.Contains("common periods", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Report_StorageOverPeriods_IsAboutThePeriodsAndDrawsBothSidesOfAnEvent()
    {
        var options = new ReportOptions { Periods = [new(0, 20), new(20, 40)], Analysis = new() { Sampling = Few } };
        var html = Model.Parse(Shutdown).Report(options).Html;

        Assert.Contains("The expected output of the system from 0 to time 40", html, StringComparison.Ordinal);
        Assert.Contains("the storage tank", html, StringComparison.Ordinal);
        Assert.Contains("23.9996", html, StringComparison.Ordinal);
        Assert.DoesNotMatch("could not be computed: (?!the system has only one component)", html);
    }

    // The two-state fluid model: with the content x, the densities are proportional to exp(z x).
    private static double EmptyProbability(double capacity)
    {
        const double Failure = 1 / 200.0, Repair = 1 / 20.0, Fill = 20, Drain = 100;
        const double Exponent = Repair / Drain - Failure / Fill;
        var growth = Math.Exp(Exponent * capacity);
        var interior = (1 / Fill + 1 / Drain) * (growth - 1) / Exponent;
        return 1 / Repair / (1 / Repair + interior + growth / Failure);
    }

    private static void AssertCovers(double expected, Result row)
    {
        Assert.True(double.IsFinite(row.StandardError!.Value), $"{row} has no finite standard error");
        Assert.Equal(expected, row.Value, MaxErrors * row.StandardError.Value + 1e-12);
    }
}
