using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests;

public class StandbyPairTests
{
    // With exponential times in place of the fixed ones, both models are solved exactly.
    [Fact]
    public void PairFromUnits_WithExponentialTimes_EqualsJointProcess()
    {
        static Analysis Analyze(string sample) => Model
            .Parse(File.ReadAllText(Repository.PathOf(sample)).Replace("fixed(", "exponential(mean = "))
            .Analyze(new Query(Measure.Unavailability, Measure.FailureFrequency, Measure.Mttf) { Levels = [1] });

        var joint = Analyze("samples/reference/cold-standby.rel");
        var units = Analyze("samples/standby-pair.rel");
        Assert.Equal(3, units.Count);
        Assert.All(joint.Zip(units), pair => Assert.Equal(1, pair.Second.Value / pair.First.Value, 1e-10));
    }
}
