using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Converts the formula of a gate to its dual, the success tree, in which a value is 1 while its event has not
/// occurred. OR becomes "all", AND becomes "any", and k failures out of n become n − k + 1 working inputs. The
/// structure function and the imported text both use this class, so they cannot differ.
/// </summary>
/// <typeparam name="T">The representation of a node of the success tree.</typeparam>
internal abstract class SuccessTreeBuilder<T>
    where T : class
{
    public T Build(OpenPsaElement formula)
    {
        if (formula.Target is { } target)
        {
            return Reference(target);
        }

        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(Build, formula);
        }

        var inputs = formula.Children.ConvertAll(BuildInput);
        return formula.Tag switch
        {
            "constant" => Constant(OpenPsaSchema.ParseBoolean(formula["value"]) == false),
            "or" => KOutOfN(inputs.Count, inputs),
            "and" => KOutOfN(1, inputs),
            "nor" => Not(KOutOfN(inputs.Count, inputs)),
            "nand" => Not(KOutOfN(1, inputs)),
            "not" => Not(inputs[0]),
            "imply" => All([Not(inputs[0]), inputs[1]]),

            // Both are associative: xor is true if an odd number of inputs are true, and iff if an even number are not.
            "xor" => Parity(inputs, isOdd: inputs.Count % 2 == 1),
            "iff" => Parity(inputs, isOdd: true),
            _ => BuildCardinality(formula, inputs),
        };
    }

    protected virtual T BuildInput(OpenPsaElement formula) => Build(formula);

    protected abstract T Reference(OpenPsaDefinition target);

    protected abstract T Constant(bool value);

    protected abstract T Not(T input);

    protected abstract T All(List<T> inputs);

    protected abstract T Any(List<T> inputs);

    protected abstract T AtLeast(int k, List<T> inputs);

    /// <summary>Builds the test that an odd number of inputs are 1, or that an even number are.</summary>
    protected abstract T Parity(List<T> inputs, bool isOdd);

    private T KOutOfN(int k, List<T> inputs) => k switch
    {
        _ when inputs.Count == 1 => inputs[0],
        _ when k == inputs.Count => All(inputs),
        1 => Any(inputs),
        _ => AtLeast(k, inputs),
    };

    // The event of an atleast or cardinality gate has not occurred if too few or too many of its inputs have.
    private T BuildCardinality(OpenPsaElement formula, List<T> inputs)
    {
        var min = OpenPsaSchema.ParseCount(formula["min"])!.Value;
        var max = OpenPsaSchema.ParseCount(formula["max"]) ?? inputs.Count;
        var tooFew = min == 0 ? null : KOutOfN(inputs.Count - min + 1, inputs);
        var tooMany = max >= inputs.Count ? null : Not(KOutOfN(inputs.Count - max, inputs));
        return tooFew is not null && tooMany is not null
            ? Any([tooFew, tooMany])
            : tooFew ?? tooMany ?? Constant(false);
    }
}
