using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>Expressions that can be read in two ways get a warning, and similar clear ones get none.</summary>
public sealed class AmbiguityTests
{
    private static readonly string Yearly = Parameter("p", 0.1, "years-1");

    public static TheoryData<string, string?> Expressions => new()
    {
        { Single(Op("histogram", 0, Op("bin", 0.5, 0.2), Op("bin", 0.8, 0.3), Op("bin", 1, 0.5))), "gets 0.695" },
        { Single(Op("histogram", 0, Op("bin", 0.5, 0.25))), null },
        { Single(Op("mod", 2.3, 1)), "tools differ" },
        { Single(Op("div", Op("mod", -7, 3), 10)), "tools differ" },
        { Single(Op("div", Op("mod", 7, 3), 10)), null },
        { Single(Op("exponential", Op("lognormal-deviate", 0.001, 3), Now)), "error factor" },
        { Single(Op("div", 1, Op("lognormal-deviate", 9, 1.2))), null },
        { Single(Op("exponential", Named("p"), Op("div", Now, 365)), Yearly), "may convert its unit" },
        { Single(Op("exponential", Named("p"), Op("mul", Now, 0.5)), Yearly), null },
        { Single(Op("exponential", Named("p"), Now), Parameter("p", Op("div", 0.1, 8760), "years-1")), "again" },
        { Single(Op("exponential", Named("p"), Now), Parameter("p", Op("mul", 50, 1e-9), "fit")), "again" },
        { Single(Op("exponential", Named("p"), Now), Parameter("p", Op("mul", 1e-5, 8760), "years-1")), null },
    };

    [Theory]
    [MemberData(nameof(Expressions))]
    public void Expression_WithTwoReadings_Warns(string xml, string? phrase)
    {
        var warnings = Load(xml).Warnings;
        Assert.Equal(phrase is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(phrase!, warning.Message, StringComparison.Ordinal));
    }
}
