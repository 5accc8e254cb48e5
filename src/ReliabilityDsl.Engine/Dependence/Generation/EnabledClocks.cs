using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The factors of a rate, as ids of quantities, and the number of like members or orders.</summary>
internal readonly record struct ClockRate(ClockOwner Owner, int Rate, int Speed, int Count);

/// <summary>Lists the clocks that run in a configuration, and starts the instant at which one expires.</summary>
internal sealed class EnabledClocks(GroupModel model, CanonicalForm form, Instant instant)
{
    private readonly List<Clock> clocks = [];

    /// <summary>The clocks of a canonical configuration. They are valid until the next call.</summary>
    /// <exception cref="ModelException">A speed is negative or undefined.</exception>
    public ReadOnlySpan<Clock> List(int[] cells)
    {
        clocks.Clear();
        instant.Arm(cells);
        foreach (var block in form.Blocks)
        {
            // Members with equal cells are next to each other, and one of them stands for all.
            for (int first = 0, end = 1; first < block.Length; first = end++)
            {
                while (end < block.Length && form.SortKey(cells, block[end]) == form.SortKey(cells, block[first]))
                {
                    end++;
                }

                AddMember(cells, block[first], end - first);
            }
        }

        AddStocksAndEvents(cells);
        return CollectionsMarshal.AsSpan(clocks);
    }

    /// <summary>Computes the results of the <see cref="Instant"/> at which a clock expires.</summary>
    public void Expire(int[] cells, in Clock clock)
    {
        if (clock.Outcomes is not null)
        {
            instant.Move(cells, clock.Cell, clock.Outcomes);
        }
        else if (clock.Rate.Owner.Event >= 0 && clock.Value == 0)
        {
            instant.Occur(cells, clock.Rate.Owner.Event, clock.Cell);
        }
        else
        {
            instant.Advance(cells, clock.Cell, clock.Value, clock.IncrementedCell);
        }
    }

    private void AddMember(int[] cells, int member, int count)
    {
        var quantities = model.Quantities;
        var owner = new ClockOwner(form.Lumping.ClassOf[member][0], cells[member], -1);
        foreach (var clock in model.PhaseOf(cells, member).Clocks)
        {
            var speed = clock.Speed is null ? QuantityTable.One : model.Expressions.Evaluate(clock.Speed, cells);
            if (speed > QuantityTable.One && quantities[speed].Value.Sign < 0)
            {
                throw CreateNegativeSpeedError(cells, member, clock, quantities[speed].Value);
            }

            if (!quantities.CanOmit(speed) && !(clock.Waits && cells[model.FirstWait + member] != 0))
            {
                var rate = new ClockRate(owner, clock.Rate, speed, count);
                clocks.Add(clock.NextPhase >= 0
                    ? new Clock(rate, model.FirstPhase + member, clock.NextPhase)
                    : new Clock(rate, member, 0, Outcomes: clock.Outcomes));
            }
        }
    }

    private void AddStocksAndEvents(int[] cells)
    {
        foreach (var (_, firstCell, stages, rate) in model.Stocks)
        {
            for (var cell = firstCell; cell < firstCell + stages; cell++)
            {
                if (cells[cell] > 0)
                {
                    var ofOrders = new ClockRate(ClockOwner.None, rate, QuantityTable.One, cells[cell]);
                    clocks.Add(new(ofOrders, cell, cells[cell] - 1, cell + 1 < firstCell + stages ? cell + 1 : -1));
                }
            }
        }

        foreach (var (index, cell, stages, rate) in model.TimedEvents)
        {
            var ofEvent = new ClockRate(ClockOwner.None with { Event = index }, rate, QuantityTable.One, 1);
            clocks.Add(new(ofEvent, cell, (cells[cell] + 1) % stages));
        }
    }

    private ModelException CreateNegativeSpeedError(int[] cells, int member, StageClock clock, Rational speed)
    {
        const int MaxNames = 6;
        var read = clock.Speed!.Expression.Components.Order().Take(MaxNames).Select(component =>
        {
            var other = Array.BinarySearch(model.Group.Components, component);
            return $"{model.ComponentOf(other).Name} is {model.Members[other].Type.States[cells[other]].Name}";
        });
        var when = clock.Speed.Expression.Components.Length == 0 ? "" : $" when {string.Join(", ", read)}";
        return new ModelException(
            $"a speed cannot be negative, but that of '{model.ComponentOf(member).Name}' is {speed}{when}",
            clock.Transition);
    }

    /// <summary>A running clock, with the first change at its expiry.</summary>
    /// <param name="Rate">Its rate and its owner.</param>
    /// <param name="Cell">The cell that changes.</param>
    /// <param name="Value">The new value of the cell. A timed event occurs when its stage returns to 0.</param>
    /// <param name="IncrementedCell">The next stage of an order, or −1.</param>
    /// <param name="Outcomes">If the cell is the state of a member: what follows, in place of the value.</param>
    internal readonly record struct Clock(
        ClockRate Rate, int Cell, int Value, int IncrementedCell = -1, Outcome[]? Outcomes = null);
}
