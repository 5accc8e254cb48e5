using ReliabilityDsl.Cli;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class MissionTimeTests
{
    private const string InYears = "<system-mission-time unit='years'/>";

    private static readonly string[] Parameters =
    [
        Parameter("yearly", 876, "years-1"), Parameter("fit", 1e8, "fit"), Parameter("long", 0.001, "years"),
        Parameter("flag", 1),
        Parameter("half", Op("div", Now, 2)), Parameter("by-hand", Op("div", Named("yearly"), 8760), "hours-1"),
    ];

    // At 10 hours.
    public static TheoryData<string, double> TimeFunctions => new()
    {
        { Op("exponential", 0.1, Now), 1 - Math.Exp(-1) },
        { Op("exponential", 1e-18, Now), 1e-17 },
        { Op("exponential", 0, Now), 0 },
        { Op("exponential", 0.1, Named("half")), 1 - Math.Exp(-0.5) },
        { Op("exponential", 0.1, Op("add", Now, 5)), 1 - Math.Exp(-1.5) },
        { Op("sub", 1, Op("exp", Op("mul", Op("neg", 0.1), Now))), 1 - Math.Exp(-1) },
        { Op("sub", 1, Op("mul", 0.9, Op("exp", Op("mul", -0.1, Now)))), 1 - 0.9 * Math.Exp(-1) },
        { Op("mul", 0.2, Op("exponential", 0.1, Now)), 0.2 * (1 - Math.Exp(-1)) },
        { Op("add", 0.01, Op("mul", 1e-3, Now)), 0.02 },
        { Op("ite", Named("flag"), Op("exponential", 0.1, Now), 0.5), 1 - Math.Exp(-1) },
        { Op("GLM", 0, 0.1, 0.3, Now), 0.25 - 0.25 * Math.Exp(-4) },
        { Op("GLM", 0.5, 0.1, 0.3, Op("add", 1, Named("half"))), 0.25 + 0.25 * Math.Exp(-2.4) },
        { Op("GLM", 0.5, 0.1, 0, Now), 1 - 0.5 * Math.Exp(-1) },
        { Op("GLM", 0.5, 0, 0.3, Now), 0.5 * Math.Exp(-3) },
        { Op("GLM", 0.5, 0, 0, Now), 0.5 },
        { Op("add", 0.1, Op("mul", 0.5, Op("GLM", 0, 0.1, 0.3, Now))), 0.1 + 0.125 * (1 - Math.Exp(-4)) },
        { Op("Weibull", 20, 1.5, 0, Now), 1 - Math.Exp(-Math.Pow(0.5, 1.5)) },
        { Op("Weibull", 20, 0.5, 6, Now), 1 - Math.Exp(-Math.Sqrt(0.2)) },
        { Op("Weibull", 2e6, 2, 8, Now), 1e-12 },
        { Op("Weibull", 20, 2, 12, Now), 0 },
        { Op("mul", 0.5, Op("Weibull", 20, 2, 1, Named("half"))), 0.5 * (1 - Math.Exp(-0.04)) },
        { Op("exponential", Named("yearly"), Now), 1 - Math.Exp(-1) },
        { Op("exponential", Named("yearly"), InYears), 1 - Math.Exp(-1) },
        { Op("exponential", Op("mul", 2, Named("yearly")), InYears), 1 - Math.Exp(-2) },
        { Op("exponential", Named("by-hand"), Now), 1 - Math.Exp(-1) },
        { Op("exponential", Named("fit"), Now), 1 - Math.Exp(-1) },
        { Op("exponential", Named("fit"), Named("long")), 1 - Math.Exp(-0.876) },
        { Op("mul", Named("yearly"), InYears, 0.5), 0.5 },
    };

    public static TheoryData<string, string> AmbiguousUnits => new()
    {
        { Op("exponential", Named("yearly"), 2), "has no unit" },
        { Op("exponential", Op("div", Named("yearly"), 8760), Now), "computed from years-1" },
        { Op("exponential", Named("yearly"), Op("div", Now, 8760)), "would convert it again" },
        { Op("exponential", Named("fit"), Op("mul", 1e-9, Now)), "would convert it again" },
        { Op("Weibull", Named("long"), 2, 0, Op("min", Op("div", Op("div", Now, 24), 365.25), 1)), "convert it again" },
        { Op("mul", Named("yearly"), Now), "mixes years-1 with hours" },
        { Op("exponential", Named("long"), InYears), "a rate is given in years" },
        { "<parameter name='yearly' unit='hours-1'/>", "declared to be in hours-1" },
    };

    public static TheoryData<string, double> UnsupportedFunctions => new()
    {
        {
            Op("mul", Op("exponential", 0.1, Now), Op("exponential", 0.2, Now)),
            (1 - Math.Exp(-1)) * (1 - Math.Exp(-2))
        },
        { Op("add", 0.1, Op("exponential", 0.1, Now)), 1.1 - Math.Exp(-1) },
        { Op("exp", Op("neg", Now)), Math.Exp(-10) },
        { Op("ite", Op("lt", Now, 5), 0.1, 0.2), 0.2 },
        { Op("Weibull", 20, 2, -10, Now), 1 - Math.Exp(-1) },
    };

    [Theory]
    [MemberData(nameof(TimeFunctions))]
    public void TimeFunction_AtTimeOrWithFixedMissionTime_HasSameValue(string expression, double value)
    {
        AssertTopEvent(value, Single(expression, Parameters), time: 10, tolerance: 1e-9);
        var fixedTime = Load(Single(expression, Parameters), ("system-mission-time", "10"));
        Assert.All(TreeAndImport(fixedTime), model => Assert.Equal(value, TopEvent(model), 1e-11 * value));
    }

    [Theory]
    [MemberData(nameof(AmbiguousUnits))]
    public void Load_AmbiguousUnits_ReportsError(string expression, string phrase) =>
        AssertError(Single(expression, Parameters), "REL113", phrase);

    [Theory]
    [MemberData(nameof(UnsupportedFunctions))]
    public void Load_UnsupportedTimeFunction_NeedsFixedMissionTime(string expression, double value)
    {
        AssertError(Single(expression), "REL114", "--set system-mission-time=");
        Assert.Equal(value, TopEvent(Load(Single(expression), ("system-mission-time", "10"))), 1e-14);
    }

    [Theory]
    [InlineData("analyze -")]
    [InlineData("analyze - --measures unavailability,mttf")]
    [InlineData("simulate - --measures birnbaum")]
    [InlineData("verify -")]
    public void Command_NonRepairableEventWithoutMissionTime_ReportsError(string line) =>
        Rel.Run(line, Single(Op("exponential", 0.1, Now)))
            .Fails(ExitCode.InvalidInput, "<stdin>:3:1:", "mission time", "--at");

    [Fact]
    public void Derive_WithoutMissionTime_SuggestsOnlySet()
    {
        var xml = Single(Op("exponential", 0.1, Now));
        var error = Rel.Run("derive -", xml);
        error.Fails(ExitCode.InvalidInput, "REL116", "--set system-mission-time=8760");
        Assert.DoesNotContain("--at", error.Error, StringComparison.Ordinal);
        Rel.Run("derive - --set system-mission-time=8760", xml).Succeeds();
    }

    [Fact]
    public void Analyze_NoMissionTimeNeeded_Succeeds()
    {
        var xml =
            Single(Op("exponential", 0.1, Now), Gate("other", Event("b")), Basic("b", Op("GLM", 0, 0.1, 0.3, Now)));
        Assert.Equal(10, Load(xml).Analyze(Measure.Mttf)[0].Value, 1e-6);
        Assert.Equal(0.25, TopEvent(Model.Parse(xml, new LoadOptions { System = "other" })), 1e-15);
        Rel.Run("structure -", xml).Succeeds();
    }

    [Fact]
    public void Analyze_MissionTimeGivenTwice_ReportsError() =>
        Rel.Run("analyze - --set system-mission-time=5 --at 9", Single(Op("exponential", 0.1, Now)))
            .Fails(ExitCode.InvalidCommandLine);

    [Fact]
    public void Sweep_ParameterChangesComponentForm_GivesEachValue()
    {
        var xml = Single(Op("Weibull", 10, 1, Named("shift"), Now), Parameter("shift", 2));
        Assert.Equal(
            [1 - Math.Exp(-0.6), 1 - Math.Exp(-1), 1 - Math.Exp(-0.8)],
            Rel.Run("sweep - --vary shift=4,0,2 --at 10 --measures unavailability --format json", xml).Succeeds().Rows
                .Select(row => row.GetProperty("value").GetDouble()),
            (expected, actual) => Math.Abs(expected - actual) < 1e-9);
    }

    [Fact]
    public void Sensitivity_RateAtTimePoint_MatchesDerivative()
    {
        var query = new Query(Measure.AvailabilitySensitivity) { Times = [10] };
        Assert.All(
            TreeAndImport(Load(Single(Op("mul", 0.5, Op("exponential", Named("rate"), Now)), Parameter("rate", 0.1)))),
            model => Assert.Equal(-5 * Math.Exp(-1), model.Analyze(query)[0].Value, 1e-6));
    }
}
