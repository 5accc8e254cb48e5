using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class DeviateTests
{
    private static readonly string Uniform = Op("uniform-deviate", 0.1, 0.3);

    public static TheoryData<string, double, double> Quantiles => new()
    {
        { Uniform, 0.25, 0.15 },
        { Op("normal-deviate", 0.5, 0.1), 0.975, 0.5 + 0.1 * 1.959963984540054 },
        { Op("lognormal-deviate", -5, 0.5), 0.5, Math.Exp(-5) },
        { Op("gamma-deviate", 1, 0.1), 0.5, 0.1 * Math.Log(2) },
        { Op("beta-deviate", 2, 1), 0.25, 0.5 },
    };

    [Theory]
    [MemberData(nameof(Quantiles))]
    public void Deviate_InYears_HasItsQuantilesInHours(string deviate, double p, double inYears)
    {
        var tree = Load(Single(Op("exponential", Named("rate"), Now), Parameter("rate", deviate, "years-1")));
        var expected = deviate.Contains("beta", StringComparison.Ordinal) ? inYears : inYears / 8760;
        Assert.All(TreeAndImport(tree), model => Assert.Equal(1, QuantileOf(model, p) / expected, 1e-9));
    }

    [Theory]
    [InlineData(0.95)]
    [InlineData(0.9)]
    public void LognormalDeviate_QuantileAtItsLevel_IsMedianTimesErrorFactor(double level) => Assert.All(
        TreeAndImport(Load(Single(Op("lognormal-deviate", 0.001, 3, level)))),
        model => Assert.Equal(3, QuantileOf(model, level) / QuantileOf(model, 0.5), 1e-9));

    [Fact]
    public void Deviates_InEventsAndParameters_AreNamedAfterTheirHolders()
    {
        var tree = Load(Tree(
            Gate("top", Op("or", Event("a"), Event("b"))),
            Basic("a", Op("mul", Uniform, Uniform)),
            Basic("b", Op("mul", Named("whole"), Named("part"))),
            Parameter("whole", Uniform),
            Parameter("part", Op("mul", 2, Uniform))));
        Assert.Equal(["a", "a_deviate_2", "part_deviate", "whole"], Uncertain(tree).Select(p => p.Name).Order());
        Assert.Equal(4, Uncertain(TreeAndImport(tree)[1]).Length);
    }

    [Fact]
    public void Deviate_WithSetting_IsFixedAsByLateBinding()
    {
        var xml = Tree(Gate("top", Op("or", Event("a"), Event("b"))), Basic("a", Uniform), Basic("b", Uniform));
        Model[] models = [Load(xml, ("a", "0.5")), Load(xml).With("a", 0.5)];
        Assert.All(models, model => Assert.Equal("b", Assert.Single(Uncertain(model)).Name));
        Assert.All(models, model => Assert.Equal(1 - 0.5 * 0.8, TopEvent(model), 1e-15));
    }

    [Fact]
    public void Import_DeviateInsideFunction_StaysUncertain()
    {
        var tree = Load(Single(Op("exponential", Named("rate"), 2), Parameter("rate", Uniform)));
        var imported = TreeAndImport(tree)[1];
        Assert.Equal(0.15, QuantileOf(imported, 0.25), 1e-15);
        Assert.Equal(1 - Math.Exp(-1), TopEvent(imported.With("rate", 0.5)), 1e-15);
    }

    private static Engine.Quantity.Parameter[] Uncertain(Model model) =>
        Array.FindAll(model.Declarations.Parameters, parameter => parameter.Distribution is not null);

    private static double QuantileOf(Model model, double p)
    {
        var distribution = Assert.Single(Uncertain(model)).Distribution!;
        return distribution.Family.Quantile([.. distribution.Arguments.Select(x => x.Value.ToDouble())], p);
    }
}
