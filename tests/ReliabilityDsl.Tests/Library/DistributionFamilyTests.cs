using ReliabilityDsl.Engine;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Library;

/// <summary>Checks that the parts outside the engine know every family of distributions.</summary>
public class DistributionFamilyTests
{
    public static TheoryData<string> Examples => [.. DistributionExamples.Names];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Compiler_EveryFamily_GivesTheMeanOfTheEngine(string example) => Assert.Equal(
        DistributionExamples.Get(example).Mean, Compile(example).Analyze(Measure.Mttf).Single().Value, 1e-12);

    // The parameter scales each argument in turn.
    [Theory]
    [MemberData(nameof(Examples))]
    public void SymbolicSensitivity_EveryFamily_AgreesWithTheEngine(string example)
    {
        var distribution = DistributionExamples.Get(example);
        foreach (var (varied, _) in distribution.Arguments)
        {
            var arguments = distribution.Arguments.Select(argument =>
                (distribution.Family.HasUnnamedArgument ? "" : $"{argument.Name} = ")
                + (argument.Name == varied ? $"theta * {argument.Value.Value}" : $"{argument.Value.Value}"));
            var model = Compile($"{distribution.Family.Name}({string.Join(", ", arguments)})");
            var needsDigamma = distribution is { Numeric: WeibullDistribution, ExactMean: null } && varied == "shape";
            var needsLogarithm = distribution.FindArgument("median") is not null && varied == "factor";
            if (needsDigamma || needsLogarithm)
            {
                // A formula cannot express these functions.
                Assert.Throws<InvalidModelException>(() => model.Derive(Measure.AvailabilitySensitivity));
                continue;
            }

            var computed = model.Analyze(Measure.AvailabilitySensitivity).Single();
            Assert.Equal(computed.Value, model.Derive(Measure.AvailabilitySensitivity).Single().Result.Value, 1e-12);
        }
    }

    // The mean is M = median × exp((ln f / z)² / 2), so ∂M/∂f = M ln f / (z² f). The availability is M / (M + 2).
    [Fact]
    public void Sensitivity_ToErrorFactorAtFixedMedian_MatchesClosedForm()
    {
        const double Z = 1.6448536269514722;
        var mean = 10 * Math.Exp(Math.Pow(Math.Log(3) / Z, 2) / 2);
        var expected = 2 / Math.Pow(mean + 2, 2) * mean * Math.Log(3) / (Z * Z * 3);
        var model = Compile("lognormal(median = 10, factor = 2 + theta)");
        Assert.Equal(expected, model.Analyze(Measure.AvailabilitySensitivity).Single().Value, 1e-12);
    }

    private static Model Compile(string life) =>
        Model.Parse($"param theta = 1\ncomponent a : binary(up = {life}, mttr = 2)\nsystem = a\n");
}
