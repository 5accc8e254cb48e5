using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Reads a formula as its dual, the success tree: every value is 1 while its event has not occurred. So OR becomes "all", AND becomes
/// "any", and k failures of n become n − k + 1 survivors. The engine's structure and the imported text both come from this one reading.
/// </summary>
/// <typeparam name="T">What a value is built as.</typeparam>
internal abstract class SuccessLogic<T>
    where T : class
{
    public T Read(OpenPsaElement formula)
    {
        if (formula.Target is { } target)
        {
            return Reference(target);
        }

        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(Read, formula);
        }

        var inputs = formula.Children.ConvertAll(Input);
        return formula.Tag switch
        {
            "constant" => Constant(OpenPsaSchema.ParseBoolean(formula["value"]) == false),
            "or" => Survivors(inputs.Count, inputs),
            "and" => Survivors(1, inputs),
            "nor" => Not(Survivors(inputs.Count, inputs)),
            "nand" => Not(Survivors(1, inputs)),
            "not" => Not(inputs[0]),
            "imply" => All([Not(inputs[0]), inputs[1]]),

            // Both are associative: xor holds if an odd number of its inputs do, and iff if an even number do not.
            "xor" => Parity(inputs, isOdd: inputs.Count % 2 == 1),
            "iff" => Parity(inputs, isOdd: true),
            _ => Outside(OpenPsaSchema.ParseCount(formula["min"])!.Value, OpenPsaSchema.ParseCount(formula["max"]) ?? inputs.Count, inputs),
        };
    }

    protected virtual T Input(OpenPsaElement formula) => Read(formula);

    protected abstract T Reference(OpenPsaDefinition target);

    protected abstract T Constant(bool value);

    protected abstract T Not(T input);

    protected abstract T All(List<T> inputs);

    protected abstract T Any(List<T> inputs);

    protected abstract T AtLeast(int k, List<T> inputs);

    /// <summary>Whether the number of inputs that are 1 is odd, or whether it is even.</summary>
    protected abstract T Parity(List<T> inputs, bool isOdd);

    private T Survivors(int k, List<T> inputs) =>
        inputs.Count == 1 ? inputs[0] : k == inputs.Count ? All(inputs) : k == 1 ? Any(inputs) : AtLeast(k, inputs);

    // Fewer than `least` of the events have occurred, or more than `most`.
    private T Outside(int least, int most, List<T> inputs)
    {
        var fewer = least == 0 ? null : Survivors(inputs.Count - least + 1, inputs);
        var more = most >= inputs.Count ? null : Not(Survivors(inputs.Count - most, inputs));
        return fewer is not null && more is not null ? Any([fewer, more]) : fewer ?? more ?? Constant(false);
    }
}
