using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>With min and max in a time, the component gives the value of the expression at every time.</summary>
public sealed class BoundedTimeTests
{
    private static readonly string Capped = Op("min", Now, 24);
    private static readonly string Delayed = Op("max", 0, Op("sub", Now, 5));

    public static TheoryData<string> Probabilities =>
    [
        Op("exponential", 0.01, Capped),
        Op("exponential", 0.01, Op("max", Now, 12)),
        Op("mul", 0.5, Op("exponential", 0.01, Op("min", Delayed, 10, 30))),
        Op("sub", 1, Op("exp", Op("mul", -0.01, Capped))),
        Op("Weibull", 30, 2, 4, Capped),
        Op("Weibull", 30, 2, 25, Capped),
        Op("GLM", 0.1, 0.01, 0, Capped),
        Op("GLM", 0.1, 0.01, 0.2, Delayed),
        Op("GLM", 0.01, 0.01, 0.1, Capped),
        Op("min", 0.2, Op("mul", 0.01, Now)),
        Op("sub", 1, Op("max", 0.7, Op("sub", 0.9, Op("mul", 0.01, Now)))),
    ];

    [Theory]
    [MemberData(nameof(Probabilities))]
    public void BoundedTime_AtEachTime_EqualsTheExpression(string probability)
    {
        var xml = Single(probability);
        var models = TreeAndImport(Load(xml));
        foreach (var time in new[] { 3, 14, 24, 1000 })
        {
            var expected = TopEvent(Load(xml, ("system-mission-time", $"{time}")));
            Assert.All(models, model => Assert.Equal(expected, TopEvent(model, time), 1e-9));
        }
    }

    [Fact]
    public void UpperBound_OnRepairableEvent_Warns() =>
        Assert.Equal("REL174", Assert.Single(Load(Single(Op("GLM", 0, 0.01, 0.2, Capped))).Warnings).Code);

    [Fact]
    public void UpperBound_OnFallingProbability_IsRejected() =>
        AssertError(Single(Op("GLM", 0.5, 0.01, 0.2, Capped)), "REL114", "--set system-mission-time");
}
