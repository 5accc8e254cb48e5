using static ReliabilityDsl.RandomModels.StructureTerm;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Prints a random model in the layout of <c>rel fmt</c>. Shared and long subexpressions get a <c>let</c>, so that no
/// line needs a break.
/// </summary>
internal sealed class RandomModelPrinter(StructureTerm root)
{
    private const int MaxOperandLength = 16;

    private readonly List<string> networks = [];
    private readonly List<string> lets = [];
    private readonly ILookup<StructureTerm, StructureTerm> uses =
        root.Subterms().SelectMany(term => term.Operands).ToLookup(term => term, ByReference);

    public static string Print(ModelDefinition model)
    {
        var printer = new RandomModelPrinter(model.Structure);
        var system = model.Structure.Fold<Fragment>(printer.PrintTerm).Text;
        var components = model.Components.Select(
            (component, index) => $"component {ModelDefinition.ComponentName(index)} {PrintBody(component)}\n");
        return string.Concat([.. components, .. printer.networks, .. printer.lets, $"system = {system}\n"]);
    }

    private static string PrintBody(RandomComponent component) => component.Form == RandomComponentForm.Binary
        ? $": binary(mttf = {component.States[0].Weight}, mttr = {component.States[1].Weight})"
        : PrintBlock(component.States.Select((_, index) => PrintState(component, index)));

    private static string PrintState(RandomComponent component, int index)
    {
        var (value, weight) = component.States[index];
        var data = component.Form == RandomComponentForm.LifeCycle
            ? $"for exponential(mean = {weight})"
            : $"probability {PrintNumber(component.Probability(index)).Text}";
        return $"state {RandomComponent.StateName(index)} = {PrintNumber(value).Text} {data}";
    }

    private static string PrintBlock(IEnumerable<string> lines) => $"{{\n  {string.Join("\n  ", lines)}\n}}";

    private static Fragment PrintNumber(Rational value) =>
        value.ToString().Split('/') is [var numerator, var denominator]
            ? new($"{numerator} / {denominator}", IsAtom: false)
            : new(value.ToString());

    private static string PrintLink(RandomLink link, Fragment capacity) => link.Kind switch
    {
        RandomLinkKind.OneWay => $"{link.From} -> {link.To} : {capacity.Text}",
        RandomLinkKind.TwoWay => $"{link.From} -- {link.To} : {capacity.Text}",
        _ => $"node {link.From} : {capacity.Text}",
    };

    private static Fragment PrintGate(GateOperation operation, Fragment[] operands)
    {
        var texts = operands.Select(operand => operation.IsCall || operand.IsAtom ? operand.Text : $"({operand.Text})");
        return new(operation.Print([.. texts]), operation.IsCall);
    }

    private Fragment PrintTerm(StructureTerm term, Fragment[] operands) => term switch
    {
        Input input => new(ModelDefinition.ComponentName(input.Index)),
        Number number => PrintNumber(number.Value),
        Network network => NameIfSharedOrLong(term, PrintNetwork(network, operands)),
        _ => NameIfSharedOrLong(term, PrintGate(((Gate)term).Operation, operands)),
    };

    private Fragment PrintNetwork(Network network, Fragment[] capacities)
    {
        var name = $"net{networks.Count + 1}";
        var links = network.Links;

        // The language treats a capacity on a node without edges as a mistake. A self-loop adds an edge but no flow.
        var nodesWithEdges = links
            .Where(link => link.Kind != RandomLinkKind.Node)
            .SelectMany(link => new[] { link.From, link.To });
        var loops = links.Select(link => link.From).Except(nodesWithEdges).Select(node => $"{node} -- {node} : 0");
        networks.Add($"network {name} {PrintBlock(links.Zip(capacities, PrintLink).Concat(loops))}\n");
        return new(network.Print(name));
    }

    private Fragment NameIfSharedOrLong(StructureTerm term, Fragment fragment)
    {
        if (ReferenceEquals(term, root) || (uses[term].Count() == 1 && fragment.Text.Length <= MaxOperandLength))
        {
            return fragment;
        }

        var name = $"g{lets.Count + 1}";
        lets.Add($"let {name} = {fragment.Text}\n");
        return new(name);
    }

    /// <summary>The text of a subexpression. An atom needs no parentheses when it is an operand.</summary>
    private readonly record struct Fragment(string Text, bool IsAtom = true);
}
