using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Dependence;

/// <summary>The bound must never exceed the number of states, or a chain that fits would be refused.</summary>
public class StateCountBoundTests
{
    [Fact]
    public void Bound_RandomModel_IsAtMostStateCount() => Seeded.ForAll(RandomModel.Dependent, 100, random =>
    {
        var system = random.Model.System;
        foreach (var group in system.DependencyGroups)
        {
            var model = new GroupModel(system, group, new QuantityTable());
            var lumping = Lumping.None(model.Members.Length);
            Assert.InRange(new StateCountBound(model).Compute(lumping.Classes), 1, CountStates(model, lumping));
        }
    });

    // With one fitter, the states are the ordered lists of failed units.
    [Theory]
    [InlineData("using = one", false, 326)]
    [InlineData("using = two", false, 166)]
    [InlineData("using = one", true, 6)]
    [InlineData("speed = if sum(x) < 4 then 2 else 1", false, 32)]
    [InlineData("speed = 1 + (5 - sum(x)) / 2", false, 32)]
    [InlineData("speed = 5 / sum(x)", false, 32)]
    public void Bound_FiveUnits_IsStateCount(string link, bool isLumped, int count)
    {
        var model = Create($"component x[1..5] : binary(mttf = 9, mttr = 1, {link})");
        var lumping = isLumped ? new Lumping([[0, 1, 2, 3, 4]], NeedsEqualMembers: false) : Lumping.None(5);
        Assert.Equal(count, CountStates(model, lumping));
        Assert.Equal(count, new StateCountBound(model).Compute(lumping.Classes), 1e-9);
    }

    // No unit fails while another is down, so there are 41 states.
    [Fact]
    public void Generate_FortyUnitsThatPause_IsNotRefused()
    {
        var model = Create("component x[1..40] : binary(mttf = 9, mttr = 1, using = one, speed = min(x))");
        Assert.Equal(41, CountStates(model, Lumping.None(40)));
    }

    [Fact]
    public void Generate_FarPastLimit_RefusesBeforeFirstState()
    {
        var model = Create("component x[1..14] : binary(mttf = 9, mttr = 1, using = one)");
        var options = new ChainOptions { Output = _ => throw new InvalidOperationException("A state was generated.") };
        using var memory = new MemoryLease(new ResourceBudget());
        Assert.ThrowsAny<LimitException>(() => ChainGenerator.Generate(model, options, memory));
    }

    // The chain has 2^16 = 65,536 states.
    [Theory]
    [InlineData(5000, true)]
    [InlineData(65_536, false)]
    public void RandomWalks_ChainOfKnownSize_RefuseOnlyIfItExceedsLimit(int maxStates, bool isRefused)
    {
        var model = Create("component x[1..16] : binary(mttf = 9, mttr = 1, speed = 1 + x[1])");
        var options = new ChainOptions { MaxStates = maxStates };
        using var memory = new MemoryLease(new ResourceBudget());
        var form = new CanonicalForm(model, options);
        var store = form.CreateStore(new ResourceQueues(model, form.IsHeld), memory);
        store.Find(new int[model.CellCount]);
        store.AddLastSought();
        Assert.Equal(isRefused, StateCountTest.ExceedsLimit(model, options, store, 0, 10_000, memory.Budget));
    }

    private static GroupModel Create(string units)
    {
        var system = ReliabilityDsl.Model.Parse($"crew one = 1\ncrew two = 2\n{units}\nsystem = sum(x)").System;
        return new GroupModel(system, system.DependencyGroups[0], new QuantityTable());
    }

    private static int CountStates(GroupModel model, Lumping lumping)
    {
        using var memory = new MemoryLease(new ResourceBudget());
        return ChainGenerator.Generate(model, new ChainOptions { Lumping = lumping }, memory).StateCount;
    }
}
