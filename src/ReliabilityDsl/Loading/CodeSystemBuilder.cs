using System.Linq.Expressions;
using System.Reflection;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Loading;

using StructureFunction = Expression<Func<StateVector, Rational>>;

/// <summary>
/// Builds the system of a model that is written in code. It finds the calendars, storages and parameters that the
/// components and φ refer to, and gives φ the form that a .rel model has: calendars and storages by their indices.
/// </summary>
internal sealed class CodeSystemBuilder : ExpressionVisitor
{
    private static readonly MethodInfo Indexer = typeof(StateVector).GetMethod("get_Item", [typeof(int)])!;

    private readonly DependenceResolver resolver;
    private readonly int componentCount;
    private readonly ParameterExpression stateVector;
    private readonly Dictionary<Expression, Expression> visited = new(ReferenceEqualityComparer.Instance);
    private readonly OrderedDictionary<Storage, (SharedStorage Definition, Expression Delivered)> storages = [];

    // The storages whose supply or demand is being read.
    private readonly HashSet<Storage> open = [];

    private CodeSystemBuilder(Component[] components, ParameterExpression stateVector)
    {
        resolver = new DependenceResolver(components);
        componentCount = components.Length;
        this.stateVector = stateVector;
    }

    /// <exception cref="ModelException">A name is unknown or used twice, or a component cannot be reused.</exception>
    public static MultistateSystem Build(string name, Component[] components, StructureFunction structure)
    {
        var builder = new CodeSystemBuilder(components, structure.Parameters[0]);
        var resolved = builder.resolver.ResolveComponents();
        var function = builder.Rewrite(structure);
        if (builder.storages.Count > 0)
        {
            // The index of a storage follows those of all calendars, and only the first pass has found them all.
            builder.visited.Clear();
            builder.storages.Clear();
            function = builder.Rewrite(structure);
        }

        var shared = builder.resolver.GetSharedElements([.. builder.storages.Values.Select(entry => entry.Definition)]);
        return new(name, resolved, function, FindParameters(resolved, shared)) { Shared = shared };
    }

    public override Expression? Visit(Expression? node)
    {
        if (node is null or ConstantExpression or ParameterExpression)
        {
            return node?.Type == typeof(StateVector) && node is ParameterExpression ? stateVector : node;
        }

        if (!visited.TryGetValue(node, out var result))
        {
            visited[node] = result =
                DeepRecursion.HasSufficientStack ? base.Visit(node) : DeepRecursion.RunOnNewStack(Visit, node)!;
        }

        return result;
    }

    protected override Expression VisitMethodCall(MethodCallExpression node) =>
        ReadElement(node.Object, node.Arguments) ?? base.VisitMethodCall(node);

    protected override Expression VisitIndex(IndexExpression node) =>
        ReadElement(node.Object, node.Arguments) ?? base.VisitIndex(node);

    // A component of a loaded model has that model's parameters. Here they are constants.
    private static Quantity.Parameter[] FindParameters(Component[] components, SharedElements shared)
    {
        var seen = new HashSet<Quantity>();
        var found = new OrderedDictionary<string, Quantity.Parameter>();
        void Add(Quantity part)
        {
            seen.Add(part);
            if (part is Quantity.Parameter { IsFromCode: true } parameter && !found.TryAdd(parameter.Name, parameter))
            {
                throw new ModelException(
                    $"two parameters are named {parameter.Name}; to share one, use the same object");
            }
        }

        var types = components.Select(component => component.Type).Distinct();
        var quantities = types.SelectMany(ParameterDependencies.Quantities).Concat(shared.Quantities);
        foreach (var quantity in quantities.Where(quantity => !quantity.IsConstant))
        {
            quantity.VisitBottomUp(seen.Contains, Add);
        }

        return [.. found.Values];
    }

    private StructureFunction Rewrite(StructureFunction function) =>
        function.Update(Visit(function.Body)!, [stateVector]);

    private Expression? ReadElement(Expression? target, IReadOnlyList<Expression> arguments)
    {
        if (target?.Type != typeof(StateVector)
            || arguments is not [var key]
            || (key.Type != typeof(ModelCalendar) && key.Type != typeof(Storage)))
        {
            return null;
        }

        return UserCode.Evaluate(key) switch
        {
            ModelCalendar calendar => Variable(componentCount + resolver.IndexOf(calendar)),
            Storage storage => ReadStorage(storage),
            _ => throw new ModelException("a calendar or a storage of the structure function is null"),
        };
    }

    private Expression ReadStorage(Storage storage)
    {
        if (storages.TryGetValue(storage, out var known))
        {
            return known.Delivered;
        }

        var given = storage.Definition;
        if (!open.Add(storage))
        {
            throw new ModelException($"the storage {given.Name} depends on itself");
        }

        var definition = given with { Supply = Rewrite(given.Supply), Demand = Rewrite(given.Demand) };
        var variable = Variable(componentCount + resolver.CalendarCount + storages.Count);
        var delivered = SharedStorage.Deliver(definition.Supply.Body, definition.Demand.Body, variable, given.MaxRate);
        open.Remove(storage);
        storages.Add(storage, (definition, delivered));
        return delivered;
    }

    private MethodCallExpression Variable(int index) =>
        Expression.Call(stateVector, Indexer, Expression.Constant(index));
}
