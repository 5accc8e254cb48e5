using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Plans the variants of one dependency group for the derivative in one parameter. Each time and probability moves
/// along its tangent, so the variants have the derivative of the model, and need no new evaluation of its text.
/// </summary>
internal sealed class ParameterSteps
{
    // A step that leaves the range of an argument is divided by 4, at most this many times.
    private const int MaxReductions = 3, Reduction = 4;

    private readonly ResolvedQuery query;
    private readonly DependencyGroup group;
    private readonly Quantity.Parameter parameter;
    private readonly ComponentType[] types;
    private readonly Distribution[] sharedTimes;

    public ParameterSteps(ResolvedQuery query, DependencyGroup group, int parameter)
    {
        this.query = query;
        this.group = group;
        this.parameter = query.System.Parameters[parameter];
        var shared = query.System.Shared;
        types = [.. group.Components.Select(query.TypeOf).Distinct().Where(Moves)];
        sharedTimes =
        [
            .. group.Stocks.Select(stock => shared.Stocks[stock].LeadTime),
            .. group.Events.Select(index => shared.Events[index].Interval).OfType<Distribution>(),
        ];
    }

    /// <summary>Whether anything in the group depends on the parameter.</summary>
    public bool HasEffect => types.Length > 0
        || StorageAmounts.Any(amount => DerivativeOf(amount) != 0)
        || sharedTimes.SelectMany(time => time.Arguments).Any(argument => DerivativeOf(argument.Value) != 0)
        || group.Events.SelectMany(index => query.System.Shared.Events[index].Condition?.Quantities ?? [])
            .Any(quantity => DerivativeOf(quantity) != 0);

    private IEnumerable<Quantity> StorageAmounts => group.Storages
        .Select(index => query.System.Shared.Storages[index])
        .SelectMany(storage => new[] { storage.Capacity, storage.Start });

    private IEnumerable<Quantity> SpeedConstants => types
        .SelectMany(type => type.Interactions?.Clocks ?? [])
        .SelectMany(clock => clock.Speed?.Quantities ?? []);

    /// <summary>Returns the stencil, or null if there is no derivative.</summary>
    /// <param name="addVariant">Adds a variant, and returns the offset of its totals.</param>
    public DifferenceStencil? Plan(Func<PathVariant, int> addVariant)
    {
        var step = ChooseStep();
        for (var attempt = 0; attempt <= MaxReductions && step > 0; attempt++, step /= Reduction)
        {
            (StencilShape Shape, double Step)[] candidates =
                [(StencilShape.Central, step), (StencilShape.OneSided, step), (StencilShape.OneSided, -step)];
            foreach (var (shape, signedStep) in candidates)
            {
                var points = Array.ConvertAll(shape.Multiples, multiple => TryPerturb(multiple * signedStep));
                if (Array.TrueForAll(points, point => point is not null))
                {
                    int Add(ParameterPerturbation? point) =>
                        point!.Step == 0 ? -1 : addVariant(new(new KernelModel(query.System, [group], [], point)));
                    return new DifferenceStencil(Array.ConvertAll(points, Add), signedStep, shape);
                }
            }
        }

        return null;
    }

    private double DerivativeOf(Quantity quantity) =>
        query.Parameters.Derivative(quantity, parameter)?.ToDouble() ?? double.NaN;

    private bool Moves(ComponentType type) =>
        ParameterDependencies.Quantities(type).Any(quantity => DerivativeOf(quantity) != 0);

    /// <summary>Returns the longest step that changes no quantity by much, or NaN at a kink.</summary>
    private double ChooseStep()
    {
        const double Largest = DifferenceStencil.MaxRelativeStep;

        // A probability of 0 or 1 and a speed of 0 have no size of their own.
        static double Scaled(double size) => size > 0 ? Largest * size : DifferenceStencil.MinRelativeStep;
        var times = from time in types.SelectMany(type => type.Transitions, (_, exit) => exit.Time).Concat(sharedTimes)
                    let relative = time.Numeric.IsBounded && !time.IsFixed
                        ? Largest
                        : DifferenceStencil.RelativeStepOf(time)
                    from argument in time.Arguments
                    select (argument.Value, relative * time.GetArgumentScale(argument.Name).ToDouble());
        var probabilities = from probability in types.SelectMany(type => type.ListProbabilities())
                            let value = probability.Value.ToDouble()
                            select (probability, Scaled(Math.Min(value, 1 - value)));
        var speeds = from constant in SpeedConstants
                     where !double.IsNaN(DerivativeOf(constant))
                     select (constant, Scaled(Math.Abs(constant.Value.ToDouble())));
        var amounts = StorageAmounts.Select(amount => (amount, Scaled(amount.Value.ToDouble())));
        (Quantity Quantity, double Change)[] changes = [.. times, .. probabilities, .. speeds, .. amounts];
        var step = changes
            .Select(entry => entry.Change / Math.Abs(DerivativeOf(entry.Quantity)))
            .Aggregate(double.PositiveInfinity, Math.Min);

        // Many components that change together have a stronger effect, and so a more curved one.
        var moved = types.ToHashSet();
        var count = Math.Max(group.Components.Count(component => moved.Contains(query.TypeOf(component))), 1);
        return double.IsInfinity(step) ? 1 : step / Math.Sqrt(count);
    }

    private ParameterPerturbation? TryPerturb(double step)
    {
        if (SpeedConstants.Any(constant => constant.Value.IsZero && step * DerivativeOf(constant) < 0))
        {
            return null;
        }

        var exactStep = Rational.FromBits(step);
        Quantity Move(Quantity quantity) =>
            quantity.Value + exactStep * (query.Parameters.Derivative(quantity, parameter) ?? Rational.Zero);
        try
        {
            // This throws if the capacity or the start of a storage leaves its range.
            Array.ForEach(group.Storages, index => query.System.Shared.Storages[index].Map(Move));
            var moved = types.ToDictionary(type => type, type => type.TryMap(Move)!);
            var times = sharedTimes.Distinct().ToDictionary(time => time, time => time.Map(Move));
            return moved.ContainsValue(null!) ? null : new ParameterPerturbation(step, moved, times, DerivativeOf);
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
