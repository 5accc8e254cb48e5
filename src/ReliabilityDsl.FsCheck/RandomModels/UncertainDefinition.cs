using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// A random model with uncertain params, as pieces of .rel text. The times <c>life</c> and <c>repair</c>, the
/// probability <c>q</c> and the shape <c>k</c> are drawn, and <c>wear</c> is defined from two of them.
/// </summary>
/// <param name="Parameters">The declarations of the uncertain params.</param>
/// <param name="Members">The type or the body of each member of the array <c>c</c>.</param>
/// <param name="Structure">The expression of the system.</param>
internal sealed record UncertainDefinition(string[] Parameters, string[] Members, string Structure) : ITextDefinition
{
    private const int MaxMembers = 4;

    private static readonly Gen<string> Time = Gen.Elements(
        "lognormal(median = 5, factor = 3)", "lognormal(mean = 8, sd = 4)", "gamma(shape = 3, scale = 2)",
        "uniform(min = 1, max = 9)", "triangular(min = 1, mode = 2, max = 12)", "weibull(shape = 2, scale = 6)");

    private static readonly Gen<string> Probability = Gen.Elements(
        "beta(alpha = 2, beta = 8)", "uniform(min = 0, max = 1)", "lognormal(mean = 0.5, factor = 3)");

    // The mean of the second shape is 1, where the Weibull and gamma distributions are exponential.
    private static readonly Gen<string> Shape =
        Gen.Elements("uniform(min = 1, max = 3)", "uniform(min = 0.75, max = 1.25)");

    private static readonly Gen<string> Member = Gen.Elements(
        ": binary(q = q)",
        ": binary(q = min(q, 0.4))",
        ": binary(mttf = life, mttr = repair)",
        ": binary(mttf = wear, mttr = 1)",
        ": binary(up = weibull(shape = k, scale = life), down = lognormal(median = repair, factor = 1 + k))",
        ": binary(up = gamma(shape = k, scale = life), mttr = 2)",
        "{ state 2 for exponential(mean = life); state 1 for exponential(mean = wear); state 0 for fixed(repair) }");

    public static Gen<UncertainDefinition> Any { get; } =
        from life in Time
        from repair in Time
        from probability in Probability
        from shape in Shape
        from count in Gen.Choose(1, MaxMembers)
        from members in Member.ArrayOf(count)
        from structure in Gen.Elements("sum(c)", "min(c)", "max(c)", "min(sum(c), 2 * c[1])", "abs(sum(c) - 2)")
        select new UncertainDefinition(
            [$"life ~ {life}", $"repair ~ {repair}", $"q ~ {probability}", $"k ~ {shape}"], members, structure);

    public override string ToString() => string.Join('\n',
    [
        .. Parameters.Select(declaration => $"param {declaration}"),
        "param wear = life / (1 + k)",
        .. Members.Select((member, index) => $"component c[{index + 1}] {member}"),
        $"system = {Structure}",
        "",
    ]);

    /// <summary>Models with one member fewer.</summary>
    public IEnumerable<ITextDefinition> Shrink()
    {
        for (var member = 0; Members.Length > 1 && member < Members.Length; member++)
        {
            yield return this with { Members = [.. Members[..member], .. Members[(member + 1)..]] };
        }
    }
}
