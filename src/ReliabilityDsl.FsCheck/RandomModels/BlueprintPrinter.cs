namespace ReliabilityDsl.RandomModels;

/// <summary>Writes a model in the layout of <c>rel fmt</c>. Shared and long parts get names, so no line needs a break.</summary>
internal sealed class BlueprintPrinter(Term root)
{
    private const int LongestOperand = 16;

    private readonly List<string> networks = [], lets = [];
    private readonly ILookup<Term, Term> uses = root.Parts().SelectMany(term => term.Operands).ToLookup(term => term, Term.Identity);

    public static string Print(Blueprint model)
    {
        var printer = new BlueprintPrinter(model.Structure);
        var system = model.Structure.Fold<Phrase>(printer.Print).Text;
        var components = model.Parts.Select((part, place) => $"component {Blueprint.NameOf(place)} {Body(part)}\n");
        return string.Concat([.. components, .. printer.networks, .. printer.lets, $"system = {system}\n"]);
    }

    private static string Body(Part part) => part.Form == PartForm.Binary
        ? $": binary(mttf = {part.States[0].Weight}, mttr = {part.States[1].Weight})"
        : Block(part.States.Select((state, i) => $"state s{i} = {Number(state.Value).Text} " + (part.Form == PartForm.LifeCycle
            ? $"for exponential(mean = {state.Weight})"
            : $"probability {Number(part.Share(state.Weight)).Text}")));

    private static string Block(IEnumerable<string> lines) => $"{{\n  {string.Join("\n  ", lines)}\n}}";

    private static Phrase Number(Rational value) =>
        value.ToString().Split('/') is [var top, var bottom] ? new($"{top} / {bottom}", IsAtom: false) : new(value.ToString());

    private static string Link(Pipe pipe, Phrase capacity) => pipe.Kind switch
    {
        PipeKind.OneWay => $"{pipe.From} -> {pipe.To} : {capacity.Text}",
        PipeKind.TwoWay => $"{pipe.From} -- {pipe.To} : {capacity.Text}",
        _ => $"node {pipe.From} : {capacity.Text}",
    };

    private Phrase Print(Term term, Phrase[] operands) => term switch
    {
        Term.Input input => new(Blueprint.NameOf(input.Place)),
        Term.Number number => Number(number.Value),
        Term.Flow flow => Short(term, MaxFlow(flow, operands)),
        _ => Short(term, Apply(((Term.Gate)term).Operation, operands)),
    };

    private static Phrase Apply(Operation operation, Phrase[] operands) =>
        new(operation.Print([.. operands.Select(x => operation.IsCall || x.IsAtom ? x.Text : $"({x.Text})")]), operation.IsCall);

    private Phrase MaxFlow(Term.Flow flow, Phrase[] capacities)
    {
        var (name, sources) = ($"net{networks.Count + 1}", flow.Sources is [var only] ? only : $"{{{string.Join(", ", flow.Sources)}}}");

        // The language takes a limit on a node with no edge for a slip. A loop gives it one, and carries nothing.
        var joined = flow.Pipes.Where(pipe => pipe.Kind != PipeKind.Node).SelectMany(pipe => new[] { pipe.From, pipe.To });
        var loops = flow.Pipes.Select(pipe => pipe.From).Except(joined).Select(node => $"{node} -- {node} : 0");
        networks.Add($"network {name} {Block(flow.Pipes.Zip(capacities, Link).Concat(loops))}\n");
        return new($"maxflow({name}, {sources}, {Term.Flow.Sink})");
    }

    private Phrase Short(Term term, Phrase phrase)
    {
        if (ReferenceEquals(term, root) || (uses[term].Count() == 1 && phrase.Text.Length <= LongestOperand))
        {
            return phrase;
        }

        var name = $"g{lets.Count + 1}";
        lets.Add($"let {name} = {phrase.Text}\n");
        return new(name);
    }

    private readonly record struct Phrase(string Text, bool IsAtom = true);
}
