using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Writes terms in the language, and notes what became of the parameters in them.</summary>
internal sealed class TermPrinter(NamedParts parts)
{
    private readonly Dictionary<Term, Phrase> operands = [];

    /// <summary>The parameters that the text names so far.</summary>
    public HashSet<OpenPsaDefinition> Mentioned { get; } = [];

    /// <summary>What went into a plain number, so that the text cannot follow a change in it.</summary>
    public ParameterSet Fixed { get; } = new();

    public Phrase Print(Term term)
    {
        if (term.Named is { } parameter)
        {
            Mentioned.Add(parameter);
            return Phrase.Name(parameter.Name);
        }

        if (term.Operation is not { } operation)
        {
            Fixed.Add(term.Quantity);
            return Phrase.Number(term.Value);
        }

        var x = Array.ConvertAll(term.Operands, Operand);
        Phrase FromTheLeft(Tightness tightness) =>
            new($"{x[0].Within(tightness)} {operation}{Phrase.Gap}{x[1].Within(tightness + 1)}", tightness);

        return operation switch
        {
            "-" when x.Length == 1 => new($"-{x[0].Within(Tightness.Atom)}", Tightness.Sign),
            "+" or "-" => FromTheLeft(Tightness.Sum),
            "*" or "/" => FromTheLeft(Tightness.Product),
            "^" => Phrase.Join(operation, Tightness.Power, x),
            "==" or "!=" or "<" or ">" or "<=" or ">=" => Phrase.Join(operation, Tightness.Comparison, x),
            "and" or "or" => Phrase.Join(operation, Tightness.Logic, x),
            "not" => Phrase.Not(x[0]),
            "if" => new(
                $"if {x[0].Within(Tightness.Logic)} then{Phrase.Gap}{x[1].Within(Tightness.Logic)} else{Phrase.Gap}{x[2].Text}",
                Tightness.If),
            _ => Phrase.Call(operation, x),
        };
    }

    private Phrase Operand(Term term) => operands.GetValueOrDefault(term)
        ?? (operands[term] = parts.Short(DeepRecursion.HasSufficientStack ? Print(term) : DeepRecursion.RunOnNewStack(Print, term)));
}
