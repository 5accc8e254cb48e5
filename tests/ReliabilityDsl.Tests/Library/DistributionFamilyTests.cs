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
            if (distribution is { Numeric: WeibullDistribution, ExactMean: null } && varied == "shape")
            {
                // The derivative has the digamma function, which a formula cannot express.
                Assert.Throws<InvalidModelException>(() => model.Derive(Measure.AvailabilitySensitivity));
                continue;
            }

            var computed = model.Analyze(Measure.AvailabilitySensitivity).Single();
            Assert.Equal(computed.Value, model.Derive(Measure.AvailabilitySensitivity).Single().Result.Value, 1e-12);
        }
    }

    private static Model Compile(string life) =>
        Model.Parse($"param theta = 1\ncomponent a : binary(up = {life}, mttr = 2)\nsystem = a\n");
}
