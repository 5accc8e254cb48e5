using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl;

public sealed partial class Model
{
    private StructureFunctionEvaluator Function => field ??= new StructureFunctionEvaluator(Compiled.Structure);

    /// <summary>
    /// Evaluates the structure function with these components in these states, and every other component at its
    /// highest physical value. It builds no decision diagram, so it is quick on a model of any size. Calendars and
    /// storages are as they are at time 0.
    /// </summary>
    /// <param name="states">Names as results print them, such as <c>("pump[2]", "worn")</c>.</param>
    /// <exception cref="ArgumentException">A component or state is unknown, or a component is repeated.</exception>
    /// <exception cref="InvalidModelException">The structure has no value in these states.</exception>
    public Rational Evaluate(params (string Component, string State)[] states)
    {
        ArgumentNullException.ThrowIfNull(states);
        var values = Array.ConvertAll(System.Components, component => component.Type.Values[^1]);
        var isGiven = new bool[values.Length];
        foreach (var (component, state) in states)
        {
            ArgumentNullException.ThrowIfNull(component);
            ArgumentNullException.ThrowIfNull(state);
            var index = System.FindIndex(component);
            if (index < 0)
            {
                throw RequestException.UnknownName("component", component, [.. Components.Select(known => known.Name)]);
            }

            if (isGiven[index])
            {
                throw new RequestException($"the state of '{component}' is given twice");
            }

            values[index] = ValueOf(System.Components[index], state);
            isGiven[index] = true;
        }

        Rational[] variables =
        [
            .. values,
            .. System.Shared.Calendars.Select(calendar => calendar.Values[0].Value),
            .. System.Shared.Storages.Select(storage => (Rational)storage.Start.Value.Sign),
        ];
        return WithSourceLocation(() => Function.Evaluate(variables));
    }

    private static Rational ValueOf(Component component, string state) =>
        Array.Find(component.Type.States, known => known.Name == state)?.Value ?? throw new RequestException(
            $"'{component}' has no state '{state}'; "
            + $"choose from {string.Join(", ", component.States.Select(known => known.Name))}");
}
