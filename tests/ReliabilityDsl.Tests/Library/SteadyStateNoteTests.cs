namespace ReliabilityDsl.Tests.Library;

/// <summary>Tests the notes and warnings about fixed cycles and about non-repairable components.</summary>
public class SteadyStateNoteTests
{
    private const string Cycle = "param t = 720; component a : binary(up = fixed(t), down = fixed(8))\n";
    private const string Process = "component b { state up = 1; state down = 0; up -> down after fixed(360); ";

    [Theory]
    [InlineData("analyze -", true)]
    [InlineData("derive -", true)]
    [InlineData("simulate - --runs 40", true)]
    [InlineData("sweep - --vary t=356,720", true)]
    [InlineData("analyze - --at 5", false)]
    [InlineData("structure -", false)]
    public void FixedCycles_SteadyState_Warns(string command, bool warns) => Assert.Equal(
        warns,
        Rel.Run(command, Cycle + "component b : binary(up = fixed(360), down = fixed(4)); system = max(a, b)")
            .Succeeds().Error.Contains("phases", StringComparison.Ordinal));

    [Theory]
    [InlineData("down -> up after fixed(4)", true)]
    [InlineData("down -> up after fixed(4); up -> down after uniform(min = 400, max = 500)", true)]
    [InlineData("down -> up after fixed(4); up -> down after uniform(min = 300, max = 500)", false)]
    [InlineData("down -> up after exponential(mean = 4)", false)]
    public void FixedCycles_Process_WarnsOnlyIfNoRandomTimeOccurs(string transitions, bool warns) => Assert.Equal(
        warns,
        Rel.Run("analyze -", $"{Cycle}{Process}{transitions} }}; system = max(a, b)")
            .Succeeds().Error.Contains("phases", StringComparison.Ordinal));

    [Theory]
    [InlineData("state end = 0; new -> end after fixed(5)", true)]
    [InlineData("state end = 1; new -> end after fixed(5)", false)]
    [InlineData("state end = 0; state ok = 2; new -> end after exponential(mean = 9); new -> ok after fixed(5)", false)]
    public void NonRepairable_SteadyState_IsCalledFailedOnlyIfItMustFail(string body, bool fails)
    {
        var notes = Rel.Run("analyze - --measures mean", $"component a {{ state new = 2; {body} }}; system = a");
        Assert.Contains(fails ? "so failed" : "final state", notes.Succeeds().Error, StringComparison.Ordinal);
    }
}
