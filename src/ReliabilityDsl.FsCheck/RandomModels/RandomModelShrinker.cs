namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Offers smaller models, the boldest steps first. Each has fewer components, or else a smaller tree, or else fewer states or simpler
/// numbers, so shrinking ends. No step adds an operation or lets a constant vary, so a monotone model stays monotone.
/// </summary>
internal static class RandomModelShrinker
{
    public static IEnumerable<ModelDefinition> Shrink(ModelDefinition model)
    {
        var terms = model.Structure.Parts();
        var structures = from term in terms
                         from simpler in Simpler(term)
                         select model with { Structure = model.Structure.Replace(other => ReferenceEquals(other, term) ? simpler : null) };
        var parts = Each(model.Parts, Simpler).Select(simpler => model with { Parts = simpler });
        return FewerComponents(model, terms).Concat(structures).Concat(parts).Where(smaller => smaller.Structure.Parts().All(IsValid));
    }

    // A component that is used gives way to one of its values, or to an earlier component.
    private static IEnumerable<ModelDefinition> FewerComponents(ModelDefinition model, List<StructureTerm> terms) =>
        from gone in Enumerable.Range(0, model.Parts.Length).Reverse()
        where model.Parts.Length > 1
        let values = model.Parts[gone].States.Select(state => state.Value).Distinct().Select(value => (StructureTerm)new StructureTerm.Number(value))
        let isUsed = terms.Exists(term => term is StructureTerm.Input input && input.Place == gone)
        from heir in isUsed ? values.Concat(Enumerable.Range(0, gone).Select(place => new StructureTerm.Input(place))) : values.Take(1)
        select new ModelDefinition(Without(model.Parts, gone), model.Structure.Replace(term =>
            term is not StructureTerm.Input input || input.Place < gone ? null : input.Place == gone ? heir : new StructureTerm.Input(input.Place - 1)));

    private static IEnumerable<StructureTerm> Simpler(StructureTerm term) => term switch
    {
        StructureTerm.Input => [],
        StructureTerm.Number number => Simpler(number.Value).Select(value => new StructureTerm.Number(value)),
        _ =>
        [
            .. term.Operands, 0, 1,
            .. term.Parts().OfType<StructureTerm.Input>().DistinctBy(input => input.Place).Except<StructureTerm>(term.Operands),
            .. term is StructureTerm.Flow flow ? SmallerNetworks(flow) : SmallerGates((StructureTerm.Gate)term),
            .. Each<StructureTerm>(term.Operands, operand => operand is StructureTerm.Input ? [0, 1] : []).Select(x => term with { Operands = x }),
        ],
    };

    private static IEnumerable<StructureTerm> SmallerGates(StructureTerm.Gate gate) =>
    [
        .. from gone in Enumerable.Range(0, gate.Operands.Length)
           where gate.Operands.Length > gate.Operation.Fewest
           select gate with { Operands = Without(gate.Operands, gone) },
        .. gate.Operation.Lower is { } lower ? [gate with { Operation = lower }] : Array.Empty<StructureTerm>(),
    ];

    private static IEnumerable<StructureTerm> SmallerNetworks(StructureTerm.Flow flow) =>
    [
        .. flow.Pipes.Select((_, gone) => flow with { Pipes = Without(flow.Pipes, gone), Operands = Without(flow.Operands, gone) }),
        .. flow.Sources.Select((_, gone) => flow with { Sources = Without(flow.Sources, gone) }),
        .. Each(flow.Pipes, OneWay).Select(pipes => flow with { Pipes = pipes }),
    ];

    private static IEnumerable<RandomLink> OneWay(RandomLink pipe) =>
        pipe.Kind == RandomLinkKind.TwoWay ? [new(RandomLinkKind.OneWay, pipe.From, pipe.To), new(RandomLinkKind.OneWay, pipe.To, pipe.From)] : [];

    private static IEnumerable<RandomComponent> Simpler(RandomComponent part)
    {
        var states = part.States;
        var lighter = Each(states, state => Enumerable.Range(1, state.Weight - 1).Select(weight => (state.Value, weight)));
        if (part.Form == RandomComponentForm.Binary)
        {
            return lighter.Select(simpler => part with { States = simpler });
        }

        var fewer = states.Select((_, gone) => Without(states, gone)).Where(left => left.Length > 0);
        var plainer = Each(states, state => Simpler(state.Value).Select(value => (value, state.Weight)));
        var parts = fewer.Concat(plainer).Concat(lighter).Select(simpler => part with { States = simpler });
        return part.Form == RandomComponentForm.LifeCycle ? parts.Append(part with { Form = RandomComponentForm.Probabilities }) : parts;
    }

    // The whole numbers below it, and for a fraction also the next above.
    private static IEnumerable<Rational> Simpler(Rational number) =>
        Enumerable.Range(0, (int)Phi.Ceil(number).Numerator + 1).Select(whole => (Rational)whole).Where(whole => whole != number);

    private static bool IsValid(StructureTerm term) => term is not StructureTerm.Flow flow
        || (flow.Sources.Length > 0
            && flow.Sources.Append(StructureTerm.Flow.Sink).All(node => flow.Pipes.Any(pipe => pipe.From == node || pipe.To == node))
            && !flow.Operands.Any(MayBeNegative));

    private static bool MayBeNegative(StructureTerm term) => term is StructureTerm.Gate { Operation: var operation }
        && operation != GateOperation.Abs
        && (operation == GateOperation.Minus || operation == GateOperation.Negative || term.Operands.Any(MayBeNegative));

    /// <summary>The lists in which one item is replaced.</summary>
    private static IEnumerable<T[]> Each<T>(T[] items, Func<T, IEnumerable<T>> replacements) =>
        items.SelectMany((item, i) => replacements(item).Select(other => (T[])[.. items[..i], other, .. items[(i + 1)..]]));

    private static T[] Without<T>(T[] items, int gone) => [.. items[..gone], .. items[(gone + 1)..]];
}
