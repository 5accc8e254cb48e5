using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.Testing;

/// <summary>Runs FsCheck properties from a fixed seed, so that a failure can be repeated.</summary>
internal static class Seeded
{
    /// <summary>Draws from each family with equal probability. The families must have the same shrinker.</summary>
    public static Arbitrary<T> OneOf<T>(params Arbitrary<T>[] families) =>
        Arb.From(Gen.OneOf(families.Select(family => family.Generator)), families[0].Shrinker);

    public static void ForAll<T>(Gen<T> generator, int cases, Action<T> assertion) =>
        ForAll(Arb.From(generator), cases, assertion);

    public static void ForAll<T>(Arbitrary<T> arbitrary, int cases, Action<T> assertion) =>
        Prop.ForAll(arbitrary, assertion)
            .Check(Config.QuickThrowOnFailure.WithMaxTest(cases).WithQuietOnSuccess(true).WithReplay(2018, 4401));
}
