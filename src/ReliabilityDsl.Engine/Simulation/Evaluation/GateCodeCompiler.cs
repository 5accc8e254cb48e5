using System.Linq.Expressions;
using ReliabilityDsl.Engine.StructureFunctions;
using static System.Linq.Expressions.Expression;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// Compiles gates to machine code over whole numbers, by way of an expression tree. A formula is told where its operands are,
/// so the thousand like gates of a large model share one piece of code.
/// </summary>
internal sealed class GateCodeCompiler(FixedPointScales units)
{
    private readonly Dictionary<string, Func<long[], int[], long>> compiled = [];

    /// <param name="gates">Whole gates, each after its operands. The last gives the value.</param>
    public CompiledGateEvaluator Compile(List<Gate> gates)
    {
        Gate[] operands = gates is [var only] ? only.Operands : [.. gates.SelectMany(gate => gate.Operands).Except(gates)];
        var shape = string.Join(';', gates.Select(gate =>
            $"{(int)gate.Kind} {gate.Index} {string.Join(',', units.OperandFactors(gate))} {(gates.Count > 1 ? gate.Id : Detail(gate))}"));
        if (!compiled.TryGetValue(shape, out var code))
        {
            compiled[shape] = code = Lambda(gates, operands).Compile();
        }

        return new CompiledGateEvaluator(code, operands);
    }

    private static long Least(long a, long b) => b + ((a - b) & ((a - b) >> 63));

    private static long Most(long a, long b) => a - ((a - b) & ((a - b) >> 63));

    private static long Modulo(long a, long b) => b == 0 ? 0 : (a % b + b) % b;

    private static long FloorOver(long a, long b) => (a - Modulo(a, b)) / b;

    private static MethodCallExpression Apply(Func<long, long, long> function, Expression a, Expression b) => Call(function.Method, a, b);

    private static Expression Times(Expression value, long factor) => factor == 1 ? value : Multiply(value, Constant(factor));

    private static ConditionalExpression Truth(Expression condition) => Condition(condition, Constant(1L), Constant(0L));

    // k passes of a bubble sort bring the k-th largest to its place.
    private static BlockExpression KthLargest(int k, Expression[] x)
    {
        ParameterExpression[] sorted = [.. x.Select(_ => Variable(typeof(long)))];
        var spare = Variable(typeof(long));
        List<Expression> steps = [.. sorted.Zip(x, Assign)];
        for (var place = 0; place < k; place++)
        {
            foreach (var other in sorted[(place + 1)..])
            {
                steps.Add(Assign(spare, Apply(Least, sorted[place], other)));
                steps.Add(Assign(sorted[place], Apply(Most, sorted[place], other)));
                steps.Add(Assign(other, spare));
            }
        }

        return Block([.. sorted, spare], [.. steps, sorted[k - 1]]);
    }

    // What the code of a gate depends on, beside its kind and factors.
    private Rational Detail(Gate gate) => gate.Kind switch
    {
        GateKind.Power => gate.Operands[1].Value,
        GateKind.Floor => units.ScaleOf(gate.Operands[0])!.Value,
        _ => 0,
    };

    private Expression<Func<long[], int[], long>> Lambda(List<Gate> gates, Gate[] operands)
    {
        var (values, places) = (Parameter(typeof(long[])), Parameter(typeof(int[])));
        Expression Read(int slot) => ArrayIndex(values, ArrayIndex(places, Constant(slot)));
        if (gates is [var only])
        {
            return Lambda<Func<long[], int[], long>>(Operation(only, [.. operands.Select((_, slot) => Read(slot))]), values, places);
        }

        var variables = operands.Concat(gates).ToDictionary(gate => gate, _ => Variable(typeof(long)));
        var body = operands.Select((operand, slot) => Assign(variables[operand], Read(slot)))
            .Concat(gates.Select(gate => Assign(variables[gate], Operation(gate, [.. gate.Operands.Select(x => variables[x])]))));
        return Lambda<Func<long[], int[], long>>(Block(variables.Values, body), values, places);
    }

    private Expression Operation(Gate gate, Expression[] operands)
    {
        Expression[] x = [.. operands.Zip(units.OperandFactors(gate), Times)];
        var detail = Detail(gate);
        return gate.Kind switch
        {
            GateKind.Sum => x.Aggregate(Add),
            GateKind.Product => x.Aggregate(Multiply),
            GateKind.Min => x.Aggregate((a, b) => Apply(Least, a, b)),
            GateKind.Max => x.Aggregate((a, b) => Apply(Most, a, b)),
            GateKind.AtLeast => KthLargest(gate.Index, x),
            GateKind.If => Condition(Equal(x[0], Constant(0L)), x[2], x[1]),
            GateKind.Less => Truth(LessThan(x[0], x[1])),
            GateKind.LessOrEqual => Truth(LessThanOrEqual(x[0], x[1])),
            GateKind.Equal => Truth(Equal(x[0], x[1])),
            GateKind.Mod => Apply(Modulo, x[0], x[1]),
            GateKind.Power => Enumerable.Repeat(x[0], (int)detail.Numerator).Aggregate(Multiply),
            GateKind.Abs => Apply(Most, x[0], Negate(x[0])),
            _ => Apply(FloorOver, Times(x[0], (long)detail.Numerator), Constant((long)detail.Denominator)),
        };
    }
}
