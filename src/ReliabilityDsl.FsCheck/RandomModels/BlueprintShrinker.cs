namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Offers smaller models, the boldest steps first. Each has fewer components, or else a smaller tree, or else fewer states or simpler
/// numbers, so shrinking ends. No step adds an operation or lets a constant vary, so a monotone model stays monotone.
/// </summary>
internal static class BlueprintShrinker
{
    public static IEnumerable<Blueprint> Shrink(Blueprint model)
    {
        var terms = model.Structure.Parts();
        var structures = from term in terms
                         from simpler in Simpler(term)
                         select model with { Structure = model.Structure.Replace(other => ReferenceEquals(other, term) ? simpler : null) };
        var parts = Each(model.Parts, Simpler).Select(simpler => model with { Parts = simpler });
        return FewerComponents(model, terms).Concat(structures).Concat(parts).Where(smaller => smaller.Structure.Parts().All(IsValid));
    }

    // A component that is used gives way to one of its values, or to an earlier component.
    private static IEnumerable<Blueprint> FewerComponents(Blueprint model, List<Term> terms) =>
        from gone in Enumerable.Range(0, model.Parts.Length).Reverse()
        where model.Parts.Length > 1
        let values = model.Parts[gone].States.Select(state => state.Value).Distinct().Select(value => (Term)new Term.Number(value))
        let isUsed = terms.Exists(term => term is Term.Input input && input.Place == gone)
        from heir in isUsed ? values.Concat(Enumerable.Range(0, gone).Select(place => new Term.Input(place))) : values.Take(1)
        select new Blueprint(Without(model.Parts, gone), model.Structure.Replace(term =>
            term is not Term.Input input || input.Place < gone ? null : input.Place == gone ? heir : new Term.Input(input.Place - 1)));

    private static IEnumerable<Term> Simpler(Term term) => term switch
    {
        Term.Input => [],
        Term.Number number => Simpler(number.Value).Select(value => new Term.Number(value)),
        _ =>
        [
            .. term.Operands, 0, 1,
            .. term.Parts().OfType<Term.Input>().DistinctBy(input => input.Place).Except<Term>(term.Operands),
            .. term is Term.Flow flow ? SmallerNetworks(flow) : SmallerGates((Term.Gate)term),
            .. Each<Term>(term.Operands, operand => operand is Term.Input ? [0, 1] : []).Select(x => term with { Operands = x }),
        ],
    };

    private static IEnumerable<Term> SmallerGates(Term.Gate gate) =>
    [
        .. from gone in Enumerable.Range(0, gate.Operands.Length)
           where gate.Operands.Length > gate.Operation.Fewest
           select gate with { Operands = Without(gate.Operands, gone) },
        .. gate.Operation.Lower is { } lower ? [gate with { Operation = lower }] : Array.Empty<Term>(),
    ];

    private static IEnumerable<Term> SmallerNetworks(Term.Flow flow) =>
    [
        .. flow.Pipes.Select((_, gone) => flow with { Pipes = Without(flow.Pipes, gone), Operands = Without(flow.Operands, gone) }),
        .. flow.Sources.Select((_, gone) => flow with { Sources = Without(flow.Sources, gone) }),
        .. Each(flow.Pipes, OneWay).Select(pipes => flow with { Pipes = pipes }),
    ];

    private static IEnumerable<Pipe> OneWay(Pipe pipe) =>
        pipe.Kind == PipeKind.TwoWay ? [new(PipeKind.OneWay, pipe.From, pipe.To), new(PipeKind.OneWay, pipe.To, pipe.From)] : [];

    private static IEnumerable<Part> Simpler(Part part)
    {
        var states = part.States;
        var lighter = Each(states, state => Enumerable.Range(1, state.Weight - 1).Select(weight => (state.Value, weight)));
        if (part.Form == PartForm.Binary)
        {
            return lighter.Select(simpler => part with { States = simpler });
        }

        var fewer = states.Select((_, gone) => Without(states, gone)).Where(left => left.Length > 0);
        var plainer = Each(states, state => Simpler(state.Value).Select(value => (value, state.Weight)));
        var parts = fewer.Concat(plainer).Concat(lighter).Select(simpler => part with { States = simpler });
        return part.Form == PartForm.LifeCycle ? parts.Append(part with { Form = PartForm.Probabilities }) : parts;
    }

    // The whole numbers below it, and for a fraction also the next above.
    private static IEnumerable<Rational> Simpler(Rational number) =>
        Enumerable.Range(0, (int)Phi.Ceil(number).Numerator + 1).Select(whole => (Rational)whole).Where(whole => whole != number);

    private static bool IsValid(Term term) => term is not Term.Flow flow
        || (flow.Sources.Length > 0
            && flow.Sources.Append(Term.Flow.Sink).All(node => flow.Pipes.Any(pipe => pipe.From == node || pipe.To == node))
            && !flow.Operands.Any(MayBeNegative));

    private static bool MayBeNegative(Term term) => term is Term.Gate { Operation: var operation }
        && operation != Operation.Abs
        && (operation == Operation.Minus || operation == Operation.Negative || term.Operands.Any(MayBeNegative));

    /// <summary>The lists in which one item is replaced.</summary>
    private static IEnumerable<T[]> Each<T>(T[] items, Func<T, IEnumerable<T>> replacements) =>
        items.SelectMany((item, i) => replacements(item).Select(other => (T[])[.. items[..i], other, .. items[(i + 1)..]]));

    private static T[] Without<T>(T[] items, int gone) => [.. items[..gone], .. items[(gone + 1)..]];
}
