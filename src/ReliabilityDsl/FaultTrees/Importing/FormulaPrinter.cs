namespace ReliabilityDsl.FaultTrees;

/// <summary>Writes a gate's formula in the language.</summary>
internal sealed class FormulaPrinter(NamedParts parts) : SuccessLogic<Phrase>
{
    protected override Phrase Input(OpenPsaElement formula) => formula.Target is null ? parts.Short(Read(formula)) : Read(formula);

    // A house event keeps its own truth value, so that --set means the same in both forms.
    protected override Phrase Reference(OpenPsaDefinition target) =>
        target.Kind == OpenPsaDefinitionKind.HouseEvent ? Phrase.Not(Phrase.Name(target.Name)) : Phrase.Name(target.Name);

    protected override Phrase Constant(bool value) => new(value ? "1" : "0");

    protected override Phrase Not(Phrase input) => input.Negated ?? Phrase.Not(input);

    protected override Phrase All(List<Phrase> inputs) => Phrase.Join("and", Tightness.Logic, inputs);

    protected override Phrase Any(List<Phrase> inputs) => Phrase.Join("or", Tightness.Logic, inputs);

    protected override Phrase AtLeast(int k, List<Phrase> inputs) => Phrase.Call("atleast", [Phrase.Number(k), .. inputs]);

    protected override Phrase Parity(List<Phrase> inputs, bool isOdd) => inputs.Count switch
    {
        1 => isOdd ? inputs[0] : Not(inputs[0]),
        2 => Phrase.Join(isOdd ? "!=" : "==", Tightness.Comparison, inputs),
        _ => Phrase.Join("==", Tightness.Comparison, [Phrase.Call("mod", [Phrase.Call("sum", inputs), new("2")]), Constant(isOdd)]),
    };
}
