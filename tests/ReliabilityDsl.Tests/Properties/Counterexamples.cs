using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.Tests.Properties;

/// <summary>Runs FsCheck on a false property, to find where its shrinking ends.</summary>
internal static class Counterexamples
{
    private const int SeedCount = 5;

    /// <summary>The second half of an FsCheck seed. Any odd number will do.</summary>
    private const ulong Gamma = 4401;

    /// <summary>Returns the fully shrunk counterexample for each of several seeds.</summary>
    public static IEnumerable<T> Shrunk<T>(Arbitrary<T> arbitrary, Func<T, bool> property) =>
        Enumerable.Range(1, SeedCount).Select(seed => FindAndShrink(arbitrary, property, (ulong)seed));

    private static T FindAndShrink<T>(Arbitrary<T> arbitrary, Func<T, bool> property, ulong seed)
    {
        List<T> failures = [];
        var recordingProperty = Prop.ForAll(arbitrary, candidate =>
        {
            var holds = property(candidate);
            failures.AddRange(holds ? [] : [candidate]);
            return holds;
        });
        var config = Config.QuickThrowOnFailure.WithMaxTest(1000).WithReplay(seed, Gamma);
        Assert.ThrowsAny<Exception>(() => recordingProperty.Check(config));
        return failures[^1];
    }
}
