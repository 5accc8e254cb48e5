using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.RandomModels;

namespace ReliabilityDsl;

/// <summary>
/// A random model that is small enough to enumerate its state vectors. It prints as a .rel file. It shrinks to fewer
/// components and states, a smaller structure and simpler numbers. While it shrinks it stays valid, and it stays
/// monotone or binary if it was. All generators use the same shrinker, so they can be mixed.
/// </summary>
public sealed class RandomModel
{
    // Exactly one of these is set.
    private readonly ModelDefinition? definition;
    private readonly ITextDefinition? text;

    private RandomModel(ModelDefinition definition) => this.definition = definition;

    private RandomModel(ITextDefinition text) => this.text = text;

    /// <summary>
    /// Models of up to 6 components with up to 3 states each, combined by operations of every kind. They need not be
    /// monotone.
    /// </summary>
    public static Arbitrary<RandomModel> Any { get; } = WithShrinker(RandomModelGenerators.Nested(monotone: false));

    /// <summary>
    /// Models of up to 6 components with up to 3 states each. The value of the system is never negative, and never
    /// decreases when the value of a component increases.
    /// </summary>
    public static Arbitrary<RandomModel> Monotone { get; } = WithShrinker(RandomModelGenerators.Nested(monotone: true));

    /// <summary>
    /// Monotone models of up to 7 components. The system is the maximum flow of a network, which is sometimes capped or
    /// compared with a demand.
    /// </summary>
    public static Arbitrary<RandomModel> Flows { get; } = WithShrinker(RandomModelGenerators.Flows);

    /// <summary>
    /// Monotone models of up to 7 components. The system is the connectivity of some or all nodes of a network, which
    /// is sometimes multiplied by the value of a component.
    /// </summary>
    public static Arbitrary<RandomModel> Connectivity { get; } = WithShrinker(RandomModelGenerators.Connectivity);

    /// <summary>
    /// Models of up to 9 binary components, combined by series, parallel and k-out-of-n gates. The gates are shared, as
    /// in a fault tree.
    /// </summary>
    public static Arbitrary<RandomModel> Binary { get; } = WithShrinker(RandomModelGenerators.Binary(negations: false));

    /// <summary>Models like those of <see cref="Binary"/>, with <c>not</c> among the gates.</summary>
    public static Arbitrary<RandomModel> BinaryWithNegations { get; } =
        WithShrinker(RandomModelGenerators.Binary(negations: true));

    /// <summary>
    /// Models of up to 4 components with speeds, immediate transitions, events, a crew and a stock. The components are
    /// <c>x</c> and the array <c>c</c>, some of whose members are alike. All times are exponential or Erlang.
    /// </summary>
    public static Arbitrary<RandomModel> Dependent { get; } =
        Arb.From(DependentGenerators.Any.Select(definition => new RandomModel(definition)), model => model.Shrink());

    /// <summary>
    /// Models like those of <see cref="Dependent"/>, with a periodic event and with calendars in speeds, conditions and
    /// the system. All steps and periodic events are at whole times.
    /// </summary>
    public static Arbitrary<RandomModel> Scheduled { get; } = Arb.From(
        DependentGenerators.Scheduled.Select(definition => new RandomModel(definition)), model => model.Shrink());

    /// <summary>
    /// Models of up to 4 independent components, the array <c>c</c>, whose times and probabilities use uncertain
    /// params. Every draw gives a valid model, although a probability may be drawn above 1.
    /// </summary>
    public static Arbitrary<RandomModel> Uncertain { get; } =
        Arb.From(UncertainDefinition.Any.Select(definition => new RandomModel(definition)), model => model.Shrink());

    /// <summary>
    /// The model. Except in <see cref="Dependent"/>, <see cref="Scheduled"/> and <see cref="Uncertain"/>, its
    /// components are named <c>c0</c>, <c>c1</c> and so on. A component may be unused, or used many times. The system
    /// may be constant, so a query should name its <see cref="Query.Levels"/>.
    /// </summary>
    public Model Model => field ??= definition?.Build() ?? Model.Parse(ToString());

    /// <summary>Returns the model as the text of a .rel file.</summary>
    public override string ToString() => text?.ToString() ?? RandomModelPrinter.Print(definition!);

    private static Arbitrary<RandomModel> WithShrinker(Gen<ModelDefinition> generator) =>
        Arb.From(generator.Select(definition => new RandomModel(definition)), model => model.Shrink());

    private IEnumerable<RandomModel> Shrink() => text?.Shrink().Select(smaller => new RandomModel(smaller))
        ?? RandomModelShrinker.Shrink(definition!).Select(smaller => new RandomModel(smaller));
}
