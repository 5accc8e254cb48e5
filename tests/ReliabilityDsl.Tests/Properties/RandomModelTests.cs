using FsCheck;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Properties;

public class RandomModelTests
{
    private static readonly Arbitrary<RandomModel> All = Seeded.OneOf(
        RandomModel.Any, RandomModel.Monotone, RandomModel.Flows, RandomModel.Binary, RandomModel.BinaryWithNegations);

    [Fact]
    public void A_model_prints_as_a_canonical_file_that_means_the_same() => Seeded.ForAll(All, 150, MeansWhatItPrints);

    [Fact]
    public void So_does_every_model_on_the_way_down() => AlongShrinking(All, 15, MeansWhatItPrints);

    [Fact]
    public void A_monotone_model_stays_monotone() => AlongShrinking(Seeded.OneOf(RandomModel.Monotone, RandomModel.Flows), 20, random =>
        Assert.True(IsMonotone(random)));

    [Fact]
    public void A_binary_model_stays_binary() => AlongShrinking(RandomModel.BinaryWithNegations, 10, random =>
    {
        Assert.Empty(new EnumerationOracle(random.Model.System).Values.Except([0, 1]));
        Assert.All(random.Model.Components, component => Assert.Equal([("up", 1), ("down", 0)], component.States));
    });

    [Fact]
    public void What_is_not_monotone_shrinks_to_one_operation() => Assert.All(
        Falsified.Smallest(RandomModel.BinaryWithNegations, IsMonotone),
        smallest => Assert.Equal("component c0 : binary(mttf = 1, mttr = 1)\nsystem = not c0\n", smallest.ToString()));

    [Fact]
    public void What_can_vary_shrinks_to_one_plain_component() => Assert.All(
        Falsified.Smallest(RandomModel.Flows, random => new EnumerationOracle(random.Model.System).Values.Length < 2),
        smallest => Assert.Matches(
            @"^component c0 \{\n  state s0 = [01] probability 0.5\n  state s1 = [01] probability 0.5\n\}\nsystem = c0\n$",
            smallest.ToString()));

    [Fact]
    public void What_has_a_network_shrinks_to_one_link() => Assert.All(
        Falsified.Smallest(RandomModel.Any, random => !random.ToString().Contains("maxflow", StringComparison.Ordinal)),
        smallest => Assert.Matches(@"\nnetwork net1 \{\n  \w -> \w : 0\n\}\nsystem = maxflow", smallest.ToString()));

    // Each step takes any of the smaller models, and yet the walk must soon end.
    private static void AlongShrinking(Arbitrary<RandomModel> family, int cases, Action<RandomModel> assertion) =>
        Seeded.ForAll(family.Generator, cases, model =>
        {
            var (steps, random) = (0, new System.Random(1));
            for (RandomModel[] smaller = [model]; smaller.Length > 0; smaller = [.. family.Shrinker(model)])
            {
                model = smaller[random.Next(smaller.Length)];
                Assert.InRange(++steps, 1, 200);
                assertion(model);
            }
        });

    private static void MeansWhatItPrints(RandomModel random)
    {
        var (built, read) = (random.Model, Model.Parse(random.ToString()));
        Assert.Equal(random.ToString(), Rel.Run("fmt -", random.ToString()).Succeeds().Output);
        Assert.Equal(built.Components.Select(Described), read.Components.Select(Described));

        var (expected, actual) = (new EnumerationOracle(built.System), new EnumerationOracle(read.System));
        Assert.All(Enumerable.Range(0, expected.VectorCount), vector => Assert.Equal(expected.PhiOf(vector), actual.PhiOf(vector)));
    }

    private static string Described(Component part) => string.Join(
        ' ', [part.Name, .. part.States, .. part.Type.Transitions.Select(jump => jump.Time), .. part.Type.InitialProbabilities()]);

    private static bool IsMonotone(RandomModel random)
    {
        var oracle = new EnumerationOracle(random.Model.System);
        return oracle.Values[0] >= 0 && !Enumerable.Range(0, oracle.VectorCount).Any(vector => random.Model.Components.Index().Any(part =>
            part.Item.States.Index().Any(state => state.Item.Value >= part.Item.States[oracle.StateOf(vector, part.Index)].Value
                && oracle.PhiOf(oracle.With(vector, part.Index, state.Index)) < oracle.PhiOf(vector))));
    }
}
