using static ReliabilityDsl.RandomModels.StructureTerm;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Lists the smaller models that FsCheck tries, with the largest reductions first. Each has fewer components, or else a
/// smaller structure, or else fewer states or simpler numbers, so shrinking terminates. No step adds an operation or
/// replaces a constant with a component, so a monotone model stays monotone.
/// </summary>
internal static class RandomModelShrinker
{
    public static IEnumerable<ModelDefinition> Shrink(ModelDefinition model)
    {
        var terms = model.Structure.Subterms();
        var simplerStructures =
            from term in terms
            from simpler in ShrinkTerm(term)
            let structure = model.Structure.Replace(other => ReferenceEquals(other, term) ? simpler : null)
            select model with { Structure = structure };
        var simplerComponents =
            from components in ReplaceEachItem(model.Components, ShrinkComponent)
            select model with { Components = components };
        return RemoveEachComponent(model, terms)
            .Concat(simplerStructures)
            .Concat(simplerComponents)
            .Where(smaller => smaller.Structure.Subterms().All(IsValid));
    }

    private static IEnumerable<ModelDefinition> RemoveEachComponent(ModelDefinition model, List<StructureTerm> terms) =>
        from removed in Enumerable.Range(0, model.Components.Length).Reverse()
        where model.Components.Length > 1
        from substitute in Substitutes(model, terms, removed)
        select RemoveComponent(model, removed, substitute);

    // A removed component is replaced with one of its values or with an earlier component.
    private static IEnumerable<StructureTerm> Substitutes(ModelDefinition model, List<StructureTerm> terms, int removed)
    {
        var values = model.Components[removed].States.Select(state => state.Value).Distinct();
        var constants = values.Select(value => (StructureTerm)new Number(value));
        var isUsed = terms.Exists(term => term is Input input && input.Index == removed);
        return isUsed
            ? constants.Concat(Enumerable.Range(0, removed).Select(index => new Input(index)))
            : constants.Take(1);
    }

    private static ModelDefinition RemoveComponent(ModelDefinition model, int removed, StructureTerm substitute) => new(
        RemoveAt(model.Components, removed),
        model.Structure.Replace(term => term switch
        {
            Input input when input.Index == removed => substitute,
            Input input when input.Index > removed => new Input(input.Index - 1),
            _ => null,
        }));

    private static IEnumerable<StructureTerm> ShrinkTerm(StructureTerm term) => term switch
    {
        Input => [],
        Number number => ShrinkNumber(number.Value).Select(value => new Number(value)),
        _ =>
        [
            .. term.Operands, 0, 1,
            .. term.Subterms().OfType<Input>().DistinctBy(input => input.Index).Except<StructureTerm>(term.Operands),
            .. term is Network network ? ShrinkNetwork(network) : ShrinkGate((Gate)term),
            .. ReplaceEachItem<StructureTerm>(term.Operands, operand => operand is Input ? [0, 1] : [])
                .Select(operands => term with { Operands = operands }),
        ],
    };

    private static IEnumerable<StructureTerm> ShrinkGate(Gate gate) =>
    [
        .. from removed in Enumerable.Range(0, gate.Operands.Length)
           where gate.Operands.Length > gate.Operation.MinOperands
           select gate with { Operands = RemoveAt(gate.Operands, removed) },
        .. gate.Operation.WithSmallerK is { } smaller
            ? [gate with { Operation = smaller }]
            : Array.Empty<StructureTerm>(),
    ];

    private static IEnumerable<StructureTerm> ShrinkNetwork(Network network) =>
    [
        .. network.Links.Select((_, removed) =>
            network with { Links = RemoveAt(network.Links, removed), Operands = RemoveAt(network.Operands, removed) }),
        .. network.Nodes.Select((_, removed) => network with { Nodes = RemoveAt(network.Nodes, removed) }),
        .. ReplaceEachItem(network.Links, ShrinkLink).Select(links => network with { Links = links }),
    ];

    private static IEnumerable<RandomLink> ShrinkLink(RandomLink link) => link.Kind == RandomLinkKind.TwoWay
        ? [new(RandomLinkKind.OneWay, link.From, link.To), new(RandomLinkKind.OneWay, link.To, link.From)]
        : [];

    private static IEnumerable<RandomComponent> ShrinkComponent(RandomComponent component)
    {
        var states = component.States;
        var smallerWeights = ReplaceEachItem(
            states, state => Enumerable.Range(1, state.Weight - 1).Select(weight => (state.Value, weight)));
        if (component.Form == RandomComponentForm.Binary)
        {
            return smallerWeights.Select(simpler => component with { States = simpler });
        }

        var fewerStates = states.Select((_, removed) => RemoveAt(states, removed)).Where(rest => rest.Length > 0);
        var simplerValues = ReplaceEachItem(
            states, state => ShrinkNumber(state.Value).Select(value => (value, state.Weight)));
        var candidates = fewerStates
            .Concat(simplerValues)
            .Concat(smallerWeights)
            .Select(simpler => component with { States = simpler });
        return component.Form == RandomComponentForm.LifeCycle
            ? candidates.Append(component with { Form = RandomComponentForm.Probabilities })
            : candidates;
    }

    // The simpler numbers are the smaller integers and, for a fraction, also the next larger integer.
    private static IEnumerable<Rational> ShrinkNumber(Rational number) => Enumerable
        .Range(0, (int)Phi.Ceil(number).Numerator + 1)
        .Select(integer => (Rational)integer)
        .Where(integer => integer != number);

    private static bool IsValid(StructureTerm term) =>
        term is not Network network || (network.HasItsNodes && !network.Operands.Any(MayBeNegative));

    private static bool MayBeNegative(StructureTerm term) =>
        term is Gate { Operation: var operation }
        && operation != GateOperation.Abs
        && (operation == GateOperation.Minus
            || operation == GateOperation.UnaryMinus
            || term.Operands.Any(MayBeNegative));

    /// <summary>Returns every copy of the array in which exactly one item is replaced.</summary>
    private static IEnumerable<T[]> ReplaceEachItem<T>(T[] items, Func<T, IEnumerable<T>> replacements) =>
        from index in Enumerable.Range(0, items.Length)
        from replacement in replacements(items[index])
        select (T[])[.. items[..index], replacement, .. items[(index + 1)..]];

    private static T[] RemoveAt<T>(T[] items, int index) => [.. items[..index], .. items[(index + 1)..]];
}
