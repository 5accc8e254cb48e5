using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Tests.Measures;

/// <summary>Tests the groups by which the help lists the measures.</summary>
public class MeasureGroupTests
{
    [Fact]
    public void All_EveryMeasure_IsInExactlyOneGroup() => Assert.Equal(
        Measure.All.Select(measure => measure.Name).Order(),
        MeasureGroup.All.SelectMany(group => group.Measures).Select(measure => measure.Name).Order());
}
