using System.Linq.Expressions;

namespace ReliabilityDsl.RandomModels;

/// <summary>A random model as plain data, which can be built, printed and shrunk.</summary>
internal sealed record Blueprint(Part[] Parts, Term Structure)
{
    public static string NameOf(int place) => $"c{place}";

    public Model Build()
    {
        var x = Expression.Parameter(typeof(StateVector), "x");
        var body = Structure.Fold<Expression>((term, operands) => term switch
        {
            Term.Input input => Expression.Call(
                x, typeof(StateVector).GetMethod("get_Item", [typeof(int)])!, Expression.Constant(input.Place)),
            Term.Number number => Expression.Constant(number.Value),
            Term.Flow flow => Operation.Invoke(nameof(Phi.MaxFlow), operands, flow.Network),
            _ => ((Term.Gate)term).Operation.Build(operands),
        });
        return Model.Create(
            Parts.Select((part, place) => part.Build(NameOf(place))), Expression.Lambda<Func<StateVector, Rational>>(body, x));
    }
}

internal enum PartForm
{
    Probabilities,
    LifeCycle,

    /// <summary>A life cycle of the values 1 and 0.</summary>
    Binary,
}

/// <summary>A component. A state's weight is its mean stay, which is exponential, or its share of the probability.</summary>
internal sealed record Part(PartForm Form, (Rational Value, int Weight)[] States)
{
    public Component Build(string name) => Form switch
    {
        PartForm.Binary => Component.Binary(name, Distribution.Exponential(States[0].Weight), Distribution.Exponential(States[1].Weight)),
        PartForm.LifeCycle => Component.LifeCycle(
            name, [.. States.Select((state, i) => ($"s{i}", state.Value, (Distribution?)Distribution.Exponential(state.Weight)))]),
        _ => Component.WithProbabilities(name, [.. States.Select((state, i) => ($"s{i}", state.Value, Share(state.Weight)))]),
    };

    public Rational Share(int weight) => (Rational)weight / States.Sum(state => state.Weight);
}
