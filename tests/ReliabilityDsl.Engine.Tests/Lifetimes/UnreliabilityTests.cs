using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Lifetimes;

public class UnreliabilityTests
{
    private const double Mission = 1e-12;

    [Fact]
    public void Unreliability_NonRepairablePair_KeepsItsDigits() => AssertUnreliability(
        3 * Mission * Mission, ParallelPair(Wearing(Rate(1)), Wearing(Rate(3))));

    [Fact]
    public void Unreliability_SingleProcess_KeepsItsDigits() =>
        AssertUnreliability(Mission * Mission, SingleComponent(Wearing(Distribution.Weibull(2, 1))));

    [Fact]
    public void Unreliability_RepairablePair_KeepsItsDigits()
    {
        var type = Component.Binary("unit", Rate(2), Rate(5)).Type;
        AssertUnreliability(4 * Mission * Mission, ParallelPair(type, type));
    }

    private static void AssertUnreliability(double expected, MultistateSystem system) =>
        Assert.Equal(1, Exactly.Rows(system, QueryAt([Mission], Measure.Unreliability))[0].Value / expected, 1e-9);
}
