using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>The expected values are the six digits that SCRAM prints, also at exactly the times of tests.</summary>
public sealed class PeriodicTestTests
{
    private static readonly int[] Times = [100, 110, 300, 304, 1234];

    public static TheoryData<string, double[]> Cases => new()
    {
        { Op("periodic-test", 1e-3, 200, 100, Now), [0.0951626, 0.00995017, 0.181269, 0.00399201, 0.12541] },
        { Op("periodic-test", 1e-3, 0.02, 200, 100, Now), [0.0951626, 0.0870046, 0.179003, 0.168546, 0.130038] },
        { LongTest(isAvailable: false), [0.0951626, 1, 1, 0.999806, 0.195288] },
        { LongTest(isAvailable: true), [0.0951626, 0.156723, 0.230863, 0.242878, 0.195288] },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void PeriodicTest_AtEachTime_EqualsScram(string probability, double[] expected)
    {
        var xml = Single(probability);
        var models = TreeAndImport(Load(xml));
        foreach (var (time, value) in Times.Zip(expected))
        {
            Assert.Equal(value, TopEvent(Load(xml, ("system-mission-time", $"{time}"))), 6e-7);
            Assert.All(models, model => Assert.Equal(value, TopEvent(model, time), 6e-7));
        }
    }

    [Fact]
    public void PeriodicTest_SixArguments_IsAnError() => Assert.Contains(
        Errors(Single(Op("periodic-test", 1, 2, 3, 4, 5, Now))),
        error => error.Message.Contains("needs 4, 5 or 11", StringComparison.Ordinal));

    private static string LongTest(bool isAvailable) =>
        Op("periodic-test", 1e-3, 4e-3, 0.02, 200, 100, 0.03, 10, isAvailable ? 1 : 0, 0.8, 0.1, Now);
}
