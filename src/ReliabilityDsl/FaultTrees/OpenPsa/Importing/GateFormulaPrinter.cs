using static ReliabilityDsl.FaultTrees.RelExpression;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Prints the formula of a gate as a .rel expression.</summary>
internal sealed class GateFormulaPrinter(NamedSubexpressions subexpressions) : SuccessTreeBuilder<RelExpression>
{
    protected override RelExpression BuildInput(OpenPsaElement formula) =>
        formula.Target is null ? subexpressions.Shorten(Build(formula)) : Build(formula);

    // The param of a house event is 1 when the event has occurred, so that --set means the same as for the XML file.
    protected override RelExpression Reference(OpenPsaDefinition target) =>
        target.Kind == OpenPsaDefinitionKind.HouseEvent ? RelExpression.Not(Name(target.Name)) : Name(target.Name);

    protected override RelExpression Constant(bool value) => new(value ? "1" : "0");

    protected override RelExpression Not(RelExpression input) => input.NegatedOperand ?? RelExpression.Not(input);

    protected override RelExpression All(List<RelExpression> inputs) => Join("and", RelPrecedence.Logic, inputs);

    protected override RelExpression Any(List<RelExpression> inputs) => Join("or", RelPrecedence.Logic, inputs);

    protected override RelExpression AtLeast(int k, List<RelExpression> inputs) =>
        Call("atleast", [Number(k), .. inputs]);

    protected override RelExpression Parity(List<RelExpression> inputs, bool isOdd) => inputs.Count switch
    {
        1 => isOdd ? inputs[0] : Not(inputs[0]),
        2 => Join(isOdd ? "!=" : "==", RelPrecedence.Comparison, inputs),
        _ => Join("==", RelPrecedence.Comparison, [Call("mod", [Call("sum", inputs), Number(2)]), Constant(isOdd)]),
    };
}
