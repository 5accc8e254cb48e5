using System.Collections.Immutable;

namespace ReliabilityDsl.FaultTrees;

/// <summary>What a path through an event tree has collected so far, and what remains to be executed.</summary>
internal sealed record EventTreePath
{
    /// <summary>The elements to execute. Each has the definitions that led to it, to find cycles.</summary>
    public ImmutableStack<(OpenPsaElement Element, ImmutableHashSet<OpenPsaElement> Callers)> Pending { get; init; }
        = [];

    public ImmutableList<OpenPsaElement> Formulas { get; init; } = [];

    public ImmutableList<OpenPsaElement> Expressions { get; init; } = [];

    /// <summary>The formulas of the <c>if</c> instructions whose outcome depends on parameters.</summary>
    public ImmutableList<OpenPsaElement> Conditions { get; init; } = [];

    /// <summary>The values from <c>set-house-event</c>.</summary>
    public ImmutableDictionary<OpenPsaDefinition, bool> HouseEvents { get; init; } = [];

    /// <summary>The state of each functional event of the current tree at which the path has forked.</summary>
    public ImmutableDictionary<string, string> States { get; init; } = [];

    /// <summary>The definition of the sequence that the path has reached.</summary>
    public OpenPsaElement? Sequence { get; init; }

    /// <summary>Returns the path that executes these elements next.</summary>
    public EventTreePath Then(IEnumerable<OpenPsaElement> elements, ImmutableHashSet<OpenPsaElement> callers) =>
        this with { Pending = elements.Reverse().Aggregate(Pending, (rest, element) => rest.Push((element, callers))) };
}
