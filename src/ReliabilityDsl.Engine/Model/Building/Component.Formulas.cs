using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

// A number converts to both Rational and ParameterFormula. The lower priority keeps such a call unambiguous.
public sealed partial class Component
{
    /// <inheritdoc cref="Binary(string, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Component Binary(string name, ParameterFormula p) =>
        WithProbabilities(name, ("up", 1, p), ("down", 0, 1 - p));

    /// <inheritdoc cref="WithProbabilities(string, ValueTuple{string, Rational, Rational}[])"/>
    [OverloadResolutionPriority(-1)]
    public static Component WithProbabilities(
        string name, params (string Name, Rational Value, ParameterFormula Probability)[] states)
    {
        states = ArgumentChecks.CopyOfItems(states);
        var declared = CreateStates(name, states.Select(state => (state.Name, state.Value)));
        var probabilities = Array.ConvertAll(states, state => ParameterFormula.Read(state.Probability));
        ValidateProbabilities(name, probabilities);
        return new(name, new ComponentType.Static(declared, probabilities));
    }

    /// <inheritdoc cref="WithTransitionWhen(string, StateFormula, ValueTuple{string, Rational}[])"/>
    [OverloadResolutionPriority(-1)]
    public Component WithTransitionWhen(
        string from, StateFormula condition, params (string State, ParameterFormula Probability)[] targets) =>
        AddTransitionWhen(from, condition, targets);

    /// <inheritdoc cref="WithTransitionOn(string, ModelEvent, ValueTuple{string, Rational}[])"/>
    [OverloadResolutionPriority(-1)]
    public Component WithTransitionOn(
        string from, ModelEvent cause, params (string State, ParameterFormula Probability)[] targets) =>
        AddTransitionOn(from, cause, targets);

    private static (string, ParameterFormula)[] ToFormulas((string State, Rational Probability)[] targets) =>
        [.. ArgumentChecks.CopyOfItems(targets).Select(target => (target.State, (ParameterFormula)target.Probability))];
}
