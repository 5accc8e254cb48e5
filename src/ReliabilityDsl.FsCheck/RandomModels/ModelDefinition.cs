using System.Linq.Expressions;

namespace ReliabilityDsl.RandomModels;

/// <summary>A random model as plain data, which can be built, printed and shrunk.</summary>
internal sealed record ModelDefinition(RandomComponent[] Components, StructureTerm Structure)
{
    public static string ComponentName(int index) => $"c{index}";

    public Model Build()
    {
        var states = Expression.Parameter(typeof(StateVector), "x");
        var indexer = typeof(StateVector).GetMethod("get_Item", [typeof(int)])!;
        var body = Structure.Fold<Expression>((term, operands) => term switch
        {
            StructureTerm.Input input => Expression.Call(states, indexer, Expression.Constant(input.Index)),
            StructureTerm.Number number => Expression.Constant(number.Value),
            StructureTerm.Network network => network.Build(operands),
            _ => ((StructureTerm.Gate)term).Operation.Build(operands),
        });
        return Model.Create(
            Components.Select((component, index) => component.Build(ComponentName(index))),
            Expression.Lambda<Func<StateVector, Rational>>(body, states));
    }
}

/// <summary>The way in which a random component is declared.</summary>
internal enum RandomComponentForm
{
    /// <summary>The states have fixed probabilities.</summary>
    Probabilities,

    /// <summary>The states follow each other in a cycle, with exponential sojourn times.</summary>
    LifeCycle,

    /// <summary>A life cycle of two states, with the values 1 and 0.</summary>
    Binary,
}

/// <summary>
/// A component of a random model. The weight of a state is its mean sojourn time or, if the probabilities are fixed,
/// its relative probability.
/// </summary>
internal sealed record RandomComponent(RandomComponentForm Form, (Rational Value, int Weight)[] States)
{
    public static string StateName(int index) => $"s{index}";

    public Component Build(string name) => Form switch
    {
        RandomComponentForm.Binary => Component.Binary(name, SojournTime(0), SojournTime(1)),
        RandomComponentForm.LifeCycle => Component.LifeCycle(
            name, [.. States.Select((state, i) => (StateName(i), state.Value, (Distribution?)SojournTime(i)))]),
        _ => Component.WithProbabilities(
            name, [.. States.Select((state, i) => (StateName(i), state.Value, Probability(i)))]),
    };

    public Rational Probability(int state) => (Rational)States[state].Weight / States.Sum(other => other.Weight);

    private Distribution SojournTime(int state) => Distribution.Exponential(States[state].Weight);
}
