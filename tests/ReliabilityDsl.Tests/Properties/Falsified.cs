using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.Tests.Properties;

internal static class Falsified
{
    /// <summary>The counterexamples to a false property at which FsCheck ends its shrinking, from several seeds.</summary>
    public static IEnumerable<T> Smallest<T>(Arbitrary<T> arbitrary, Func<T, bool> property) => Enumerable.Range(1, 5).Select(seed =>
    {
        List<T> failures = [];
        var recording = Prop.ForAll(arbitrary, candidate =>
        {
            var holds = property(candidate);
            failures.AddRange(holds ? [] : [candidate]);
            return holds;
        });
        Assert.ThrowsAny<Exception>(() => recording.Check(Config.QuickThrowOnFailure.WithMaxTest(1000).WithReplay((ulong)seed, 4401)));
        return failures[^1];
    });
}
