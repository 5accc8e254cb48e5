using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.RandomModels;

namespace ReliabilityDsl;

/// <summary>
/// A small random model, whose states can be enumerated. It prints as a .rel file. It shrinks to fewer components and states, a
/// smaller structure and simpler numbers, and stays valid, and monotone or binary if it was. All families share one shrinker.
/// </summary>
public sealed class RandomModel
{
    private readonly ModelDefinition blueprint;

    private RandomModel(ModelDefinition blueprint) => this.blueprint = blueprint;

    /// <summary>Up to 6 components of up to 3 states, under operations of every kind. It need not be monotone.</summary>
    public static Arbitrary<RandomModel> Any { get; } = Family(RandomModelGenerators.Nested(monotone: false));

    /// <summary>Up to 6 components of up to 3 states. The system is never negative, and never falls when a component rises.</summary>
    public static Arbitrary<RandomModel> Monotone { get; } = Family(RandomModelGenerators.Nested(monotone: true));

    /// <summary>Monotone models of up to 7 components: the maximum flow of a network, at times capped or set against a demand.</summary>
    public static Arbitrary<RandomModel> Flows { get; } = Family(RandomModelGenerators.Flows);

    /// <summary>Up to 9 binary components under series, parallel and k-out-of-n gates, which are shared as in a fault tree.</summary>
    public static Arbitrary<RandomModel> Binary { get; } = Family(RandomModelGenerators.Binary(negations: false));

    /// <summary>As <see cref="Binary"/>, with <c>not</c> among the gates.</summary>
    public static Arbitrary<RandomModel> BinaryWithNegations { get; } = Family(RandomModelGenerators.Binary(negations: true));

    /// <summary>
    /// The model. Its components are <c>c0</c>, <c>c1</c> and so on; some may be unused, or used many times. Its system may be
    /// constant, so a query should name its <see cref="Query.Levels"/>.
    /// </summary>
    public Model Model => field ??= blueprint.Build();

    /// <summary>The same model as the text of a .rel file.</summary>
    public override string ToString() => RandomModelPrinter.Print(blueprint);

    private static Arbitrary<RandomModel> Family(Gen<ModelDefinition> blueprints) => Arb.From(
        blueprints.Select(blueprint => new RandomModel(blueprint)),
        model => RandomModelShrinker.Shrink(model.blueprint).Select(blueprint => new RandomModel(blueprint)));
}
