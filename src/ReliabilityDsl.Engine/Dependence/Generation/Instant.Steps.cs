namespace ReliabilityDsl.Engine.Dependence;

// The single steps of an instant: which members move next, and the draw of their targets.
internal sealed partial class Instant
{
    // A step is the index of a conditional event, or one of these.
    private const int NoStep = -2, WhenStep = -1;

    // The phase of a member before time 0.
    private const int NotStarted = -1;
    private const int MaxBranches = 1_000_000, MaxNestedDraws = 40;

    // The moves of the current steps. A nested step adds its own at the end, and removes them again.
    private readonly List<(int Member, Outcome[] Outcomes)> pending = [];
    private readonly List<int[]> buffers = [];
    private int rentedCount;
    private int branchCount;

    // Adds the moves of the next step to the pending ones.
    private int ListNextStep(int[] cells)
    {
        var step = NoStep;
        var events = model.ConditionalEvents;
        for (var i = 0; i < events.Length; i++)
        {
            if (!model.Expressions.Holds(events[i].Condition, cells))
            {
                cells[model.FirstArmed + i] = 1;
            }
            else if (step == NoStep && cells[model.FirstArmed + i] == 1)
            {
                step = i;
            }
        }

        if (step != NoStep)
        {
            ListEffects(cells, events[step].Event);
            return step;
        }

        foreach (var member in readers.ListCandidates(cells, settled))
        {
            if (FindEnabled(cells, member) is { } outcomes)
            {
                pending.Add((member, outcomes));
                ListTiedMembers(cells, member);
                return WhenStep;
            }
        }

        return NoStep;
    }

    private void Disarm(int[] cells, int step)
    {
        if (step >= 0)
        {
            cells[model.FirstArmed + step] = 0;
        }
    }

    private void ListEffects(int[] cells, int eventIndex)
    {
        foreach (var (member, byState) in listeners[eventIndex])
        {
            if (byState[cells[member]] is { } outcomes)
            {
                pending.Add((member, outcomes));
            }
        }
    }

    private Outcome[]? FindEnabled(int[] cells, int member)
    {
        foreach (var (condition, outcomes) in model.Members[member].Conditional[cells[member]])
        {
            if (model.Expressions.Holds(condition, cells))
            {
                return outcomes;
            }
        }

        return null;
    }

    // Looks at the later members of the class that could move too. Only the order of declaration puts them second.
    private void ListTiedMembers(int[] cells, int member)
    {
        foreach (var other in lumping.ClassOf[member])
        {
            if (other <= member || isHeld[other] || FindEnabled(cells, other) is not { } outcomes)
            {
                continue;
            }

            // A member that no other condition reads can move in any order with the rest of its class.
            if (!readers.IsReadByOthers[member])
            {
                pending.Add((other, outcomes));
            }
            else if (lumping.NeedsEqualMembers || !AreInterchangeable(cells, member, other))
            {
                throw new AsymmetryException(member);
            }
        }
    }

    private bool AreInterchangeable(int[] cells, int one, int other) => lumping.ClassOf[one] == lumping.ClassOf[other]
        && cells[model.FirstPhase + one] == cells[model.FirstPhase + other]
        && cells[model.FirstWait + one] == cells[model.FirstWait + other];

    // Takes the pending moves from this index on, in every combination of outcomes. The cells are used up.
    private void Draw(int[] cells, int index, int probability)
    {
        for (; index < pending.Count && pending[index].Outcomes.Length == 1; index++)
        {
            Enter(cells, pending[index].Member, pending[index].Outcomes[0].Phase, probability);
        }

        if (index == pending.Count)
        {
            Continue(cells, probability);
            return;
        }

        var end = index + 1;
        while (end < pending.Count && AreInterchangeable(cells, pending[index].Member, pending[end].Member))
        {
            end++;
        }

        DrawCounts(cells, index, end, probability);
    }

    // No condition is read until the last scheduled event has occurred.
    private void Continue(int[] cells, int probability)
    {
        if (cells[model.DueEventsCell] == 0)
        {
            Settle(cells, probability);
            return;
        }

        var first = pending.Count;
        ListEffects(cells, Array.BinarySearch(model.Group.Events, dueEvents[^cells[model.DueEventsCell]--]));
        Draw(cells, first, probability);
        pending.RemoveRange(first, pending.Count - first);
    }

    // For interchangeable members only the number with each outcome matters, which has a multinomial distribution.
    private void DrawCounts(int[] cells, int first, int end, int probability)
    {
        var counts = new int[pending[first].Outcomes.Length];
        Choose(0, end - first, probability);

        void Choose(int next, int remaining, int weight)
        {
            var factor = pending[first].Outcomes[next].Probability;
            var isLast = next == counts.Length - 1;
            Rational ways = 1;
            for (var count = 0; count <= remaining; count++)
            {
                counts[next] = count;
                if (!isLast)
                {
                    Choose(next + 1, remaining - count, quantities.Multiply(weight, quantities.IdOf(ways)));
                    ways = ways * (remaining - count) / (count + 1);
                }
                else if (count == remaining)
                {
                    Branch(cells, first, counts, weight);
                }

                weight = count < remaining ? quantities.Multiply(weight, factor) : weight;
            }
        }
    }

    private void Branch(int[] cells, int index, int[] counts, int probability)
    {
        if (++branchCount > MaxBranches || rentedCount > MaxNestedDraws)
        {
            throw model.Refuse("one instant has too many combinations of random outcomes");
        }

        var work = Rent(cells);
        for (var outcome = 0; outcome < counts.Length; outcome++)
        {
            for (var i = 0; i < counts[outcome]; i++, index++)
            {
                Enter(work, pending[index].Member, pending[index].Outcomes[outcome].Phase, probability);
            }
        }

        Draw(work, index, probability);
        rentedCount--;
    }

    private void Enter(int[] cells, int member, int phase, int probability)
    {
        if (phase == Outcome.Stay)
        {
            return;
        }

        var next = model.Members[member].Phases[phase];
        var previous = cells[model.FirstPhase + member] == NotStarted ? null : model.PhaseOf(cells, member);
        cells[member] = next.State;
        cells[model.FirstPhase + member] = phase;
        if (TracksEntries)
        {
            entries.Add((source, member, next.State, probability));
        }

        if (Queues.Enter(cells, member, previous, next))
        {
            CheckOrderInQueue(cells, member);
        }
    }

    // Two members of a class that join a queue in one instant are put in the order of their declaration.
    private void CheckOrderInQueue(int[] cells, int member)
    {
        foreach (var other in lumping.ClassOf[member])
        {
            if (other != member && Queues.HasJoinedNow(cells, other)
                && (lumping.NeedsEqualMembers || cells[model.FirstPhase + other] != cells[model.FirstPhase + member]))
            {
                throw new AsymmetryException(member);
            }
        }
    }

    private int[] Rent(int[] cells)
    {
        if (rentedCount == buffers.Count)
        {
            buffers.Add(new int[cells.Length]);
        }

        cells.AsSpan().CopyTo(buffers[rentedCount]);
        return buffers[rentedCount++];
    }
}
