using System.Linq.Expressions;
using ReliabilityDsl.Engine.StructureFunctions;
using static System.Linq.Expressions.Expression;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// Compiles integer gates to machine code, through an expression tree. The compiled function takes the codes of all
/// gates and the ids of its operands, so that similar gates share one function.
/// </summary>
internal sealed class GateCodeCompiler(FixedPointScales scales)
{
    private const int SignShift = 63;

    private readonly Dictionary<string, Func<long[], int[], long>> functionsBySignature = [];

    /// <param name="gates">Integer gates, in topological order. The last one gives the result.</param>
    public CompiledGateEvaluator Compile(List<Gate> gates)
    {
        Gate[] operands = gates is [var only]
            ? only.Operands
            : [.. gates.SelectMany(gate => gate.Operands).Except(gates)];
        var signature = string.Join(';', gates.Select(gate =>
        {
            var factors = string.Join(',', scales.OperandFactors(gate));
            return $"{(int)gate.Kind} {gate.Index} {factors} {(gates.Count > 1 ? gate.Id : ConstantOf(gate))}";
        }));
        if (!functionsBySignature.TryGetValue(signature, out var function))
        {
            functionsBySignature[signature] = function = BuildLambda(gates, operands).Compile();
        }

        return new CompiledGateEvaluator(function, operands);
    }

    // The minimum and maximum have no branch, because the processor could not predict it.
    private static long Minimum(long a, long b) => b + ((a - b) & ((a - b) >> SignShift));

    private static long Maximum(long a, long b) => a - ((a - b) & ((a - b) >> SignShift));

    private static long FloorModulo(long a, long b) => b == 0 ? 0 : (a % b + b) % b;

    private static long FloorDivide(long a, long b) => (a - FloorModulo(a, b)) / b;

    private static MethodCallExpression Apply(Func<long, long, long> function, Expression a, Expression b) =>
        Call(function.Method, a, b);

    private static Expression Scale(Expression value, long factor) =>
        factor == 1 ? value : Multiply(value, Constant(factor));

    private static ConditionalExpression Indicator(Expression test) => Condition(test, Constant(1L), Constant(0L));

    // This is a partial selection sort: after k passes, the first k variables hold the k largest operands in order.
    private static BlockExpression KthLargest(int k, Expression[] operands)
    {
        ParameterExpression[] sorted = [.. operands.Select(_ => Variable(typeof(long)))];
        var smaller = Variable(typeof(long));
        List<Expression> statements = [.. sorted.Zip(operands, Assign)];
        for (var index = 0; index < k; index++)
        {
            foreach (var other in sorted[(index + 1)..])
            {
                statements.Add(Assign(smaller, Apply(Minimum, sorted[index], other)));
                statements.Add(Assign(sorted[index], Apply(Maximum, sorted[index], other)));
                statements.Add(Assign(other, smaller));
            }
        }

        return Block([.. sorted, smaller], [.. statements, sorted[k - 1]]);
    }

    /// <summary>Returns the constant in a gate's code: the exponent of a power, or the scale under a floor.</summary>
    private Rational ConstantOf(Gate gate) => gate.Kind switch
    {
        GateKind.Power => gate.Operands[1].Value,
        GateKind.Floor => scales.ScaleOf(gate.Operands[0])!.Value,
        _ => 0,
    };

    private Expression<Func<long[], int[], long>> BuildLambda(List<Gate> gates, Gate[] operands)
    {
        var codes = Parameter(typeof(long[]));
        var operandIds = Parameter(typeof(int[]));
        Expression[] reads = [.. operands.Select((_, i) => ArrayIndex(codes, ArrayIndex(operandIds, Constant(i))))];
        var body = gates is [var only] ? BuildOperation(only, reads) : BuildBlock(gates, operands, reads);
        return Lambda<Func<long[], int[], long>>(body, codes, operandIds);
    }

    private BlockExpression BuildBlock(List<Gate> gates, Gate[] operands, Expression[] reads)
    {
        var variables = operands.Concat(gates).ToDictionary(gate => gate, _ => Variable(typeof(long)));
        var loads = operands.Zip(reads, (operand, read) => Assign(variables[operand], read));
        var operations = gates.Select(gate =>
            Assign(variables[gate], BuildOperation(gate, [.. gate.Operands.Select(operand => variables[operand])])));
        return Block(variables.Values, loads.Concat(operations));
    }

    private Expression BuildOperation(Gate gate, Expression[] operands)
    {
        Expression[] x = [.. operands.Zip(scales.OperandFactors(gate), Scale)];
        var constant = ConstantOf(gate);
        return gate.Kind switch
        {
            GateKind.Sum => x.Aggregate(Add),
            GateKind.Product => x.Aggregate(Multiply),
            GateKind.Min => x.Aggregate((a, b) => Apply(Minimum, a, b)),
            GateKind.Max => x.Aggregate((a, b) => Apply(Maximum, a, b)),
            GateKind.AtLeast => KthLargest(gate.Index, x),
            GateKind.If => Condition(Equal(x[0], Constant(0L)), x[2], x[1]),
            GateKind.Less => Indicator(LessThan(x[0], x[1])),
            GateKind.LessOrEqual => Indicator(LessThanOrEqual(x[0], x[1])),
            GateKind.Equal => Indicator(Equal(x[0], x[1])),
            GateKind.Mod => Apply(FloorModulo, x[0], x[1]),
            GateKind.Power => Enumerable.Repeat(x[0], (int)constant.Numerator).Aggregate(Multiply),
            GateKind.Abs => Apply(Maximum, x[0], Negate(x[0])),
            GateKind.Floor =>
                Apply(FloorDivide, Scale(x[0], (long)constant.Numerator), Constant((long)constant.Denominator)),
            _ => throw new InvalidOperationException($"A gate of kind {gate.Kind} cannot be compiled."),
        };
    }
}
