using ReliabilityDsl.FaultTrees;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class OpenPsaExpressionTests
{
    public static TheoryData<string, double> Values => new()
    {
        { "<float value=' +.25E0 '/>", 0.25 },
        { "<float value='1e-17'/>", 1e-17 },
        { Op("sub", "<int value='1'/>", 0.5, 0.2), 0.3 },
        { Op("sub", 0.5, Op("sub", 0.3, 0.2)), 0.4 },
        { Op("div", 1, 2, Op("mul", 2, 4)), 0.0625 },
        { Op("div", "<pi/>", 4), Math.PI / 4 },
        { Op("abs", Op("neg", 0.3)), 0.3 },
        { Op("mod", 2.3, 1), 0.3 },
        { Op("pow", -0.5, 2), 0.25 },
        { Op("pow", 2, -3), 0.125 },
        { Op("pow", 0.25, 1.5), 0.125 },
        { Op("sub", 1, Op("pow", Op("sub", 1, 1e-20), 1000)), 1e-17 },
        { Op("sub", 1, Op("exp", -1e-15)), 1e-15 },
        { Op("mean", Op("min", 0.1, 0.2), Op("max", 0.3, 0.5), Op("sqrt", 0.09)), 0.3 },
        { Op("div", Op("floor", 1.9), Op("ceil", 3.1)), 0.25 },
        { Op("mul", Op("log", 2), Op("log10", 2)), Math.Log(2) * Math.Log10(2) },
        { Op("mul", Op("sin", 1), Op("cos", 1), Op("tan", 0.5)), Math.Sin(1) * Math.Cos(1) * Math.Tan(0.5) },
        { Op("mul", Op("asin", 0.5), Op("acos", 0.5), Op("atan", 1)), Math.Pow(Math.PI, 3) / 72 },
        { Op("mul", Op("sinh", 0.5), Op("cosh", 0.5), Op("tanh", 1)), Math.Sinh(1) / 2 * Math.Tanh(1) },
        {
            Op("mean", Op("eq", 1, 1), Op("df", 1, 1), Op("lt", 1, 1),
                Op("leq", 1, 1), Op("gt", 2, 1), Op("geq", 1, 2)),
            0.5
        },
        { Op("mean", Op("and", 2, 0), Op("or", 2, 0), Op("not", "<bool value='false'/>"), Op("and", 2)), 0.75 },
        { Op("ite", Op("gt", 0, 0), Op("div", 1, 0), 0.2), 0.2 },
        { Op("switch", Op("case", 0, 0.1), Op("case", 1, 0.2), 0.3), 0.2 },
        { Op("switch", Op("case", 0, 0.1), 0.3), 0.3 },
        { Op("uniform-deviate", 0.1, 0.4), 0.25 },
        { Op("normal-deviate", 0.1, 0.01), 0.1 },
        { Op("lognormal-deviate", 0.001, 3, 0.95), 0.001 },
        { Op("lognormal-deviate", -5, 2), Math.Exp(-3) },
        { Op("gamma-deviate", 2, 0.1), 0.2 },
        { Op("beta-deviate", 1, 4), 0.2 },
        { Op("histogram", 100, Op("bin", 170, 0.1), Op("bin", 200, 0.2)), 0.13 },
        { Op("exponential", 1e-3, 100), 1 - Math.Exp(-0.1) },
        { Op("exponential", 1e-20, 24), 2.4e-19 },
        { Op("GLM", 0.5, 0.1, 0.3, 2), 0.25 + 0.25 * Math.Exp(-0.8) },
        { Op("Weibull", 10, 2, 3, 8), 1 - Math.Exp(-0.25) },
        { Op("Weibull", 10, 2, 9, 8), 0 },
    };

    public static TheoryData<string, string, string> InvalidExpressions => new()
    {
        { "<float value='1.5'/>", "REL112", "between 0 and 1, but it is 1.5" },
        { "<float value='0,5'/>", "REL104", "decimal point" },
        { "<float value='NaN'/>", "REL104", "finite" },
        { "<float>0.5</float>", "REL102", "value=" },
        { Op("div", 1, 0), "REL112", "division by zero" },
        { Op("log", -1), "REL112", "log has no finite value at -1" },
        { Op("exponential", -1, Now), "REL112", "failure rate" },
        { Op("Weibull", 10, 2, Now), "REL105", "time shift" },
        { Op("switch", 1, 0.5), "REL102", "expected a <case>" },
        { Op("weibull", 1, 1, 0, Now), "REL102", "did you mean 'Weibull'?" },
    };

    [Theory]
    [MemberData(nameof(Values))]
    public void Evaluate_ValidExpression_GivesValueOfTheFormat(string expression, double value) =>
        AssertTopEvent(value, Single(expression));

    [Theory]
    [MemberData(nameof(InvalidExpressions))]
    public void Evaluate_InvalidExpression_ReportsError(string expression, string code, string phrase) =>
        AssertError(Single(expression), code, phrase);

    [Fact]
    public void SetParameter_TreeAndImport_UpdatesDependentParameters()
    {
        var stressed =
            Op("switch", Op("case", Op("eq", Named("stress"), 2), Op("mul", 3, Named("base"))), Named("base"));
        var tree = Load(Single(Named("q"), Parameter("q", stressed), Parameter("stress", 1), Parameter("base", 0.1)));
        Assert.All(TreeAndImport(tree), model =>
        {
            Assert.Equal(0.1, TopEvent(model), 1e-15);
            Assert.Equal(0.6, TopEvent(model.With("stress", 2).With("base", 0.2)), 1e-15);
        });
    }

    [Fact]
    public void SetHouseEvent_TreeAndImport_ChangesTopEvent()
    {
        var xml =
            Tree(Gate("top", Op("or", Event("a"), Event("h"))), Basic("a", 0.1), "<define-house-event name='h'/>");
        AssertTopEvent(0.1, xml);
        Assert.All(TreeAndImport(Load(xml)), model => Assert.Equal(1, TopEvent(model.With("h", 1))));
        Assert.Equal(1, TopEvent(Load(xml, ("h", "true"))));
        Assert.ThrowsAny<ArgumentException>(() => Load(xml, ("h", "2")));
        Assert.ThrowsAny<ArgumentException>(() => Load(xml, ("a", "0.2")));
    }

    [Fact]
    public void Sensitivity_ParameterInsideFunction_HasValueButNoFormula()
    {
        var tree = Load(Single(Op("exponential", Named("rate"), 24), Parameter("rate", 0.01)));
        Assert.Equal(-24 * Math.Exp(-0.24), tree.Analyze(Measure.AvailabilitySensitivity)[0].Value, 1e-12);
        Assert.Equal(1 - Math.Exp(-0.48), TopEvent(tree.With("rate", 0.02)), 1e-15);
        var error = Assert.Throws<InvalidModelException>(() => tree.Derive(Measure.AvailabilitySensitivity));
        Assert.Contains("through a function", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Import_ParameterBehindPrintedNumber_IsNotAParam()
    {
        var probability = Op("mul", Named("share"), Named("rate"), Op("sin", Named("rate")));
        var tree = Load(Single(probability, Parameter("rate", 0.01), Parameter("share", 2)));
        Assert.Equal(["share"], Model.Parse(OpenPsaImporter.ToRelText(tree)).Parameters.Keys);
    }

    [Fact]
    public void SetParameter_YearlyRateWithoutUnit_Warns()
    {
        var xml = Single(Op("exponential", Named("rate"), Now), Parameter("rate", 0.5, "years-1"));
        Assert.Equal(1 - Math.Exp(-2), TopEvent(Load(xml, ("rate", "2 / 1 year")), 8760), 1e-14);
        Assert.Equal("REL174", Assert.Single(Load(xml, ("rate", "2")).Warnings).Code);
        Assert.ThrowsAny<ArgumentException>(() => Load(xml, ("rate", "2 years")));
    }
}
