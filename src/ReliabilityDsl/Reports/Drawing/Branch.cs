using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A part of a structure: a component, or an operation on other parts. A part that is used twice is one object.</summary>
internal sealed record Branch(string Label)
{
    private const int MostDrawn = 60, MostInputs = 15, FewInputs = 5;

    public string Detail { get; init; } = "";

    /// <summary>For an operation, that of its most important component.</summary>
    public Tint Tint { get; init; } = Tint.None;

    public Branch[] Inputs { get; init; } = [];

    public bool IsSeries { get; init; }

    /// <summary>Only the parts of a fault tree have one.</summary>
    public TreeSymbol? Symbol { get; init; }

    /// <summary>Whether it stands for parts that are left out.</summary>
    public bool IsFolded { get; init; }

    public bool HasFolds => IsFolded || Array.Exists(Inputs, input => input.HasFolds);

    private double Weight => Tint.Share ?? 0;

    public static Branch Over(string label, Branch[] inputs) =>
        new(label) { Inputs = inputs, Tint = inputs.MaxBy(input => input.Weight)?.Tint ?? Tint.None };

    /// <summary>A tree that is small enough to draw: all of it if that fits, or else the ways to its most important components.</summary>
    public Branch Pruned() => Pruned(MostDrawn, MostInputs) is { HasFolds: false } whole ? whole : Pruned(MostDrawn * 2 / 3, FewInputs);

    /// <summary>As a box, whatever lies within it.</summary>
    public Spot ToSpot() => new(IsFolded || Inputs.Length > 0 ? Shape.Folded : Shape.Box, Label, Detail) { Tint = Tint };

    private Branch Pruned(int room, int widest)
    {
        var root = new Growth(this, 0);
        var waiting = new PriorityQueue<Growth, (double, int)>([(root, (0, 0))]);
        for (var turn = 0; waiting.TryDequeue(out var next, out _);)
        {
            if (Math.Min(next.Branch.Inputs.Length, widest + 1) is var count && count <= room)
            {
                room -= count;
                next.Inputs = Array.ConvertAll(next.Branch.Foremost(widest), input => new Growth(input, next.Depth + 1));

                // Depth counts against a part, lest one long way down takes all the room.
                waiting.EnqueueRange(next.Inputs.Select(input => (input, (-input.Branch.Weight / input.Depth, turn++))));
            }
        }

        return root.Grown();
    }

    private Branch[] Foremost(int most)
    {
        if (Inputs.Length <= most + 1)
        {
            return Inputs;
        }

        var order = Enumerable.Range(0, Inputs.Length).OrderByDescending(i => Inputs[i].Weight).ToArray();
        var rest = new Branch(Digits.Count(Inputs.Length - most, "other")) { IsFolded = true, Tint = Inputs[order[most]].Tint };
        return [.. order[..most].Order().Select(i => Inputs[i]), rest];
    }

    private sealed class Growth(Branch branch, int depth)
    {
        public Branch Branch { get; } = branch;

        public int Depth { get; } = depth;

        public Growth[]? Inputs { get; set; }

        private string Contents => $"{Branch.Detail} of {Digits.Count(Branch.Inputs.Length, "part")}".TrimStart();

        public Branch Grown() => Inputs is not null
            ? Branch with { Inputs = Array.ConvertAll(Inputs, input => input.Grown()) }
            : Branch with { Inputs = [], IsFolded = true, Detail = Contents };
    }
}
