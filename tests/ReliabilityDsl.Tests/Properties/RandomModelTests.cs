using FsCheck;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Properties;

/// <summary>Tests how random models print and shrink.</summary>
public class RandomModelTests
{
    private const int MaxShrinkSteps = 200;

    private static readonly Arbitrary<RandomModel> AllModels = Seeded.OneOf(
        RandomModel.Any,
        RandomModel.Monotone,
        RandomModel.Flows,
        RandomModel.Connectivity,
        RandomModel.Binary,
        RandomModel.BinaryWithNegations);

    [Fact]
    public void ToString_GeneratedModel_IsFormattedAndEquivalent() =>
        Seeded.ForAll(AllModels, 150, AssertTextIsFormattedAndEquivalent);

    [Fact]
    public void ToString_ShrunkModel_IsFormattedAndEquivalent() =>
        ForAllShrinkSteps(AllModels, 15, AssertTextIsFormattedAndEquivalent);

    [Fact]
    public void Shrink_MonotoneModel_StaysMonotone() => ForAllShrinkSteps(
        Seeded.OneOf(RandomModel.Monotone, RandomModel.Flows), 20, random => Assert.True(IsMonotone(random)));

    [Fact]
    public void Shrink_BinaryModel_StaysBinary() => ForAllShrinkSteps(RandomModel.BinaryWithNegations, 10, random =>
    {
        Assert.Empty(new EnumerationOracle(random.Model.System).Values.Except([0, 1]));
        Assert.All(random.Model.Components, component => Assert.Equal([("up", 1), ("down", 0)], component.States));
    });

    [Fact]
    public void Shrink_NonMonotoneModel_EndsAtOneOperation() => Assert.All(
        Counterexamples.Shrunk(RandomModel.BinaryWithNegations, IsMonotone),
        shrunk => Assert.Equal("component c0 : binary(mttf = 1, mttr = 1)\nsystem = not c0\n", shrunk.ToString()));

    [Fact]
    public void Shrink_NonConstantModel_EndsAtOneSimpleComponent() => Assert.All(
        Counterexamples.Shrunk(
            RandomModel.Flows, random => new EnumerationOracle(random.Model.System).Values.Length < 2),
        shrunk => Assert.Matches(
            @"^component c0 \{\n  state s0 = [01] probability 0.5\n  state s1 = [01] probability 0.5\n\}\n"
                + @"system = c0\n$",
            shrunk.ToString()));

    [Fact]
    public void Shrink_ModelWithNetwork_EndsAtOneLink() => Assert.All(
        Counterexamples.Shrunk(
            RandomModel.Any, random => !random.ToString().Contains("maxflow", StringComparison.Ordinal)),
        shrunk => Assert.Matches(@"\nnetwork net1 \{\n  \w -> \w : 0\n\}\nsystem = maxflow", shrunk.ToString()));

    // Each step picks a smaller model at random. Shrinking must terminate whichever model is picked.
    private static void ForAllShrinkSteps(Arbitrary<RandomModel> models, int cases, Action<RandomModel> assertion) =>
        Seeded.ForAll(models.Generator, cases, model =>
        {
            var steps = 0;
            var random = new System.Random(1);
            for (RandomModel[] smaller = [model]; smaller.Length > 0; smaller = [.. models.Shrinker(model)])
            {
                model = smaller[random.Next(smaller.Length)];
                Assert.InRange(++steps, 1, MaxShrinkSteps);
                assertion(model);
            }
        });

    private static void AssertTextIsFormattedAndEquivalent(RandomModel random)
    {
        var text = random.ToString();
        var parsed = Model.Parse(text);
        Assert.Equal(text, Rel.Run("fmt -", text).Succeeds().Output);
        Assert.Equal(random.Model.Components.Select(Describe), parsed.Components.Select(Describe));

        var expected = new EnumerationOracle(random.Model.System);
        var actual = new EnumerationOracle(parsed.System);
        Assert.All(
            Enumerable.Range(0, expected.VectorCount),
            vector => Assert.Equal(expected.PhiOf(vector), actual.PhiOf(vector)));
    }

    private static string Describe(Component component)
    {
        var times = component.Type.Transitions.Select(transition => transition.Time);
        return string.Join(
            ' ', [component.Name, .. component.States, .. times, .. component.Type.InitialProbabilities()]);
    }

    private static bool IsMonotone(RandomModel random)
    {
        var oracle = new EnumerationOracle(random.Model.System);
        var harmfulImprovements =
            from vector in Enumerable.Range(0, oracle.VectorCount)
            from component in random.Model.Components.Index()
            let current = component.Item.States[oracle.StateOf(vector, component.Index)]
            from state in component.Item.States.Index()
            where state.Item.Value >= current.Value
            where oracle.PhiOf(oracle.With(vector, component.Index, state.Index)) < oracle.PhiOf(vector)
            select vector;
        return oracle.Values[0] >= 0 && !harmfulImprovements.Any();
    }
}
