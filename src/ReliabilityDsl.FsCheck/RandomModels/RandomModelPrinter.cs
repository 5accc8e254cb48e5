namespace ReliabilityDsl.RandomModels;

/// <summary>Writes a model in the layout of <c>rel fmt</c>. Shared and long parts get names, so no line needs a break.</summary>
internal sealed class RandomModelPrinter(StructureTerm root)
{
    private const int LongestOperand = 16;

    private readonly List<string> networks = [], lets = [];
    private readonly ILookup<StructureTerm, StructureTerm> uses = root.Parts().SelectMany(term => term.Operands).ToLookup(term => term, StructureTerm.Identity);

    public static string Print(ModelDefinition model)
    {
        var printer = new RandomModelPrinter(model.Structure);
        var system = model.Structure.Fold<Phrase>(printer.Print).Text;
        var components = model.Parts.Select((part, place) => $"component {ModelDefinition.NameOf(place)} {Body(part)}\n");
        return string.Concat([.. components, .. printer.networks, .. printer.lets, $"system = {system}\n"]);
    }

    private static string Body(RandomComponent part) => part.Form == RandomComponentForm.Binary
        ? $": binary(mttf = {part.States[0].Weight}, mttr = {part.States[1].Weight})"
        : Block(part.States.Select((state, i) => $"state s{i} = {Number(state.Value).Text} " + (part.Form == RandomComponentForm.LifeCycle
            ? $"for exponential(mean = {state.Weight})"
            : $"probability {Number(part.Share(state.Weight)).Text}")));

    private static string Block(IEnumerable<string> lines) => $"{{\n  {string.Join("\n  ", lines)}\n}}";

    private static Phrase Number(Rational value) =>
        value.ToString().Split('/') is [var top, var bottom] ? new($"{top} / {bottom}", IsAtom: false) : new(value.ToString());

    private static string Link(RandomLink pipe, Phrase capacity) => pipe.Kind switch
    {
        RandomLinkKind.OneWay => $"{pipe.From} -> {pipe.To} : {capacity.Text}",
        RandomLinkKind.TwoWay => $"{pipe.From} -- {pipe.To} : {capacity.Text}",
        _ => $"node {pipe.From} : {capacity.Text}",
    };

    private Phrase Print(StructureTerm term, Phrase[] operands) => term switch
    {
        StructureTerm.Input input => new(ModelDefinition.NameOf(input.Place)),
        StructureTerm.Number number => Number(number.Value),
        StructureTerm.Flow flow => Short(term, MaxFlow(flow, operands)),
        _ => Short(term, Apply(((StructureTerm.Gate)term).Operation, operands)),
    };

    private static Phrase Apply(GateOperation operation, Phrase[] operands) =>
        new(operation.Print([.. operands.Select(x => operation.IsCall || x.IsAtom ? x.Text : $"({x.Text})")]), operation.IsCall);

    private Phrase MaxFlow(StructureTerm.Flow flow, Phrase[] capacities)
    {
        var (name, sources) = ($"net{networks.Count + 1}", flow.Sources is [var only] ? only : $"{{{string.Join(", ", flow.Sources)}}}");

        // The language takes a limit on a node with no edge for a slip. A loop gives it one, and carries nothing.
        var joined = flow.Pipes.Where(pipe => pipe.Kind != RandomLinkKind.Node).SelectMany(pipe => new[] { pipe.From, pipe.To });
        var loops = flow.Pipes.Select(pipe => pipe.From).Except(joined).Select(node => $"{node} -- {node} : 0");
        networks.Add($"network {name} {Block(flow.Pipes.Zip(capacities, Link).Concat(loops))}\n");
        return new($"maxflow({name}, {sources}, {StructureTerm.Flow.Sink})");
    }

    private Phrase Short(StructureTerm term, Phrase phrase)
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
