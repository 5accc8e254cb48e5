using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Makes the choices of one instant. It repeats the outcomes that are forced, draws the others with their true
/// probabilities, and lists the choices whose rare outcomes retrials must stand for.
/// </summary>
internal sealed class ChoiceLog(KernelModel model, StateRarity states)
{
    private readonly List<int> outcomes = [];
    private int[] forced = [];
    private bool isOnlyStatic;
    private RandomStream random;

    /// <summary>The drawn choices that have rare outcomes, up to the first at which one was drawn.</summary>
    public List<(int Index, int Component, DiscreteChoice Choice)> Open { get; } = [];

    public bool HasDrawnRareOutcome { get; private set; }

    public void Seed(long seed) => random = new RandomStream(seed, 0);

    /// <param name="forcedOutcomes">The outcomes of the first choices.</param>
    /// <param name="onlyStatic">Whether only the states of components without transitions can count as rare.</param>
    public void BeginInstant(int[] forcedOutcomes, bool onlyStatic = false)
    {
        forced = forcedOutcomes;
        isOnlyStatic = onlyStatic;
        outcomes.Clear();
        Open.Clear();
        HasDrawnRareOutcome = false;
    }

    public int Choose(int component, DiscreteChoice choice)
    {
        var index = outcomes.Count;
        outcomes.Add(index < forced.Length ? forced[index] : random.Choose(choice.Cumulative));
        if (index >= forced.Length && !HasDrawnRareOutcome && states.FindRareOutcomes(choice) is { } isRare
            && (!isOnlyStatic || model.Components[component].Type is ComponentType.Static))
        {
            Open.Add((index, component, choice));
            HasDrawnRareOutcome = isRare[outcomes[index]];
        }

        return outcomes[index];
    }

    /// <summary>Returns the outcomes of this instant before a choice, followed by another outcome of it.</summary>
    public int[] Replace(int index, int outcome) => [.. outcomes[..index], outcome];
}
