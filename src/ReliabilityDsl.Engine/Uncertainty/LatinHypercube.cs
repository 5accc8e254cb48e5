using ReliabilityDsl.Engine.Batches;

namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>
/// The draws of one replicate: two Latin hypercubes with the same values of each parameter, in independent orders
/// (McKay, 1995; Tissot and Prieur, 2015). For each parameter, a draw of the first half has a partner in the second
/// half that shares only that value. So one set of draws gives the first-order Sobol indices of all parameters.
/// </summary>
internal sealed class LatinHypercube
{
    private static readonly double BelowOne = Math.BitDecrement(1);

    private readonly double[][] inputs;

    /// <param name="program">The program whose inputs are drawn.</param>
    /// <param name="pairCount">The number of draws in each half.</param>
    /// <param name="random">The random numbers of this replicate.</param>
    public LatinHypercube(FormulaProgram program, int pairCount, RandomStream random)
    {
        inputs = new double[program.Inputs.Length][];
        Partners = new int[inputs.Length][];
        foreach (var (index, parameter) in program.Inputs.Index())
        {
            var distribution = parameter.Distribution!;
            var arguments = Array.ConvertAll(distribution.Arguments, argument => argument.Value.ToDouble());
            var hasDrawnArguments = program.HasDrawnArguments(parameter);
            var strata = Permute(pairCount, ref random);
            var partners = Partners[index] = Permute(pairCount, ref random);
            var values = inputs[index] = GC.AllocateUninitializedArray<double>(2 * pairCount);
            for (var draw = 0; draw < pairCount; draw++)
            {
                var p = Math.Min((strata[draw] + random.Uniform()) / pairCount, BelowOne);
                partners[draw] += pairCount;
                values[draw] = hasDrawnArguments ? p : distribution.Family.Quantile(arguments, p);
                values[partners[draw]] = values[draw];
            }
        }
    }

    /// <summary>For each parameter and each draw of the first half, the other draw with the same value.</summary>
    public int[][] Partners { get; }

    /// <summary>Fills in the inputs of the program for one draw.</summary>
    public void CopyDraw(int draw, double[] values)
    {
        for (var i = 0; i < inputs.Length; i++)
        {
            values[i] = inputs[i][draw];
        }
    }

    // The shuffle of Fisher and Yates.
    private static int[] Permute(int count, ref RandomStream random)
    {
        var order = new int[count];
        for (var i = 0; i < count; i++)
        {
            var other = Math.Min((int)(random.Uniform() * (i + 1)), i);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }
}
