using System.Linq.Expressions;

namespace ReliabilityDsl.RandomModels;

/// <summary>A random model as plain data, which can be built, printed and shrunk.</summary>
internal sealed record ModelDefinition(RandomComponent[] Parts, StructureTerm Structure)
{
    public static string NameOf(int place) => $"c{place}";

    public Model Build()
    {
        var x = Expression.Parameter(typeof(StateVector), "x");
        var body = Structure.Fold<Expression>((term, operands) => term switch
        {
            StructureTerm.Input input => Expression.Call(
                x, typeof(StateVector).GetMethod("get_Item", [typeof(int)])!, Expression.Constant(input.Place)),
            StructureTerm.Number number => Expression.Constant(number.Value),
            StructureTerm.Flow flow => GateOperation.Invoke(nameof(Phi.MaxFlow), operands, flow.Network),
            _ => ((StructureTerm.Gate)term).Operation.Build(operands),
        });
        return Model.Create(
            Parts.Select((part, place) => part.Build(NameOf(place))), Expression.Lambda<Func<StateVector, Rational>>(body, x));
    }
}

internal enum RandomComponentForm
{
    Probabilities,
    LifeCycle,

    /// <summary>A life cycle of the values 1 and 0.</summary>
    Binary,
}

/// <summary>A component. A state's weight is its mean stay, which is exponential, or its share of the probability.</summary>
internal sealed record RandomComponent(RandomComponentForm Form, (Rational Value, int Weight)[] States)
{
    public Component Build(string name) => Form switch
    {
        RandomComponentForm.Binary => Component.Binary(name, Distribution.Exponential(States[0].Weight), Distribution.Exponential(States[1].Weight)),
        RandomComponentForm.LifeCycle => Component.LifeCycle(
            name, [.. States.Select((state, i) => ($"s{i}", state.Value, (Distribution?)Distribution.Exponential(state.Weight)))]),
        _ => Component.WithProbabilities(name, [.. States.Select((state, i) => ($"s{i}", state.Value, Share(state.Weight)))]),
    };

    public Rational Share(int weight) => (Rational)weight / States.Sum(state => state.Weight);
}
