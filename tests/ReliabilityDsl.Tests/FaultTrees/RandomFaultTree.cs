using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>A random fault tree as XML, with an oracle that follows the definitions of the format.</summary>
internal sealed class RandomFaultTree
{
    public const double Time = 7;

    // Words of the language, and names that need quotes.
    private static readonly string[] Names =
        ["and", "hours", "P-101", "min", "time", "système", "state", "1st", "a b", "part1", "system", "let"];

    private readonly Random random;
    private readonly List<Formula> named = [];
    private readonly List<string> definitions = [];

    public RandomFaultTree(int seed)
    {
        random = new Random(seed);
        var names = new Queue<string>(Names.OrderBy(_ => random.Next()));
        for (var count = random.Next(1, 7); Events.Count < count;)
        {
            var name = names.Dequeue();
            var bit = Events.Count;
            var (xml, probability) = Probability();
            Events.Add((name, probability));
            Define(name, Basic(name, xml), occurred => (occurred >> bit & 1) == 1);
        }

        var holds = random.Next(2) == 0;
        Define("house", House("house", holds), _ => holds);
        for (var gates = random.Next(4); gates > 0; gates--)
        {
            var name = names.Dequeue();
            var formula = Connective(2);
            Define(name, Gate(name, formula.Xml), formula.Holds);
        }

        Top = Connective(3);
        Xml = Tree([Gate("top", Top.Xml), .. definitions.OrderBy(_ => random.Next())]);
    }

    public string Xml { get; }

    /// <summary>The basic events, each with its probability at <see cref="Time"/>.</summary>
    public List<(string Name, double Probability)> Events { get; } = [];

    private Formula Top { get; }

    /// <summary>Computes the probability of the top event, optionally given the state of one basic event.</summary>
    public double Enumerate(int held = -1, bool hasOccurred = false) => Enumerable.Range(0, 1 << Events.Count)
        .Where(occurred => Top.Holds(occurred) && (held < 0 || (occurred >> held & 1) == 1 == hasOccurred))
        .Sum(occurred => Events
            .Select((basic, i) => (occurred >> i & 1) == 1 ? basic.Probability : 1 - basic.Probability)
            .Where((_, i) => i != held)
            .Aggregate(1.0, (product, factor) => product * factor));

    /// <summary>The minimal bit sets of basic events that cause the top event if no other event occurs.</summary>
    public int[] ListMinimalCutSets()
    {
        int[] cuts = [.. Enumerable.Range(0, 1 << Events.Count).Where(Top.Holds)];
        return Array.FindAll(cuts, cut => !Array.Exists(cuts, other => other != cut && (other & cut) == other));
    }

    private void Define(string name, string xml, Func<int, bool> holds)
    {
        definitions.Add(xml);
        named.Add(new Formula(Event(name), holds));
    }

    private (string Xml, double Value) Probability()
    {
        var p = random.Next(1, 100) / 100.0;
        var rate = random.Next(1, 20) / 100.0;
        var steadyState = rate / (rate + 0.3);
        return random.Next(8) switch
        {
            0 => (Op("exponential", rate, Now), 1 - Math.Exp(-rate * Time)),
            1 => (Op("mul", p, Op("exponential", rate, Now)), p * (1 - Math.Exp(-rate * Time))),
            2 => (Op("GLM", p, rate, 0.3, Now), steadyState + (p - steadyState) * Math.Exp(-(rate + 0.3) * Time)),
            3 => (Op("Weibull", 10, 1 + p, 0, Now), 1 - Math.Exp(-Math.Pow(Time / 10, 1 + p))),
            4 => (Op("div", Op("sub", 1, Op("neg", p)), 3), (1 + p) / 3),
            _ => (Op("max", p), p),
        };
    }

    private Formula Connective(int depth)
    {
        if (depth == 0 || random.Next(6) == 0)
        {
            var holds = random.Next(2) == 0;
            return random.Next(12) == 0 ? new Formula(Constant(holds), _ => holds) : named[random.Next(named.Count)];
        }

        Formula[] inputs = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => Connective(random.Next(depth)))];
        var min = random.Next(inputs.Length + 1);
        var max = random.Next(min, inputs.Length + 2);
        Formula Combine(string tag, Func<bool[], bool> holds, params Formula[] operands) =>
            new(
                Op(tag, [.. operands.Select(input => input.Xml)]),
                occurred => holds([.. operands.Select(input => input.Holds(occurred))]));

        return random.Next(10) switch
        {
            0 => Combine("and", x => x.All(value => value), inputs),
            1 => Combine("or", x => x.Contains(true), inputs),
            2 => Combine("nand", x => x.Contains(false), inputs),
            3 => Combine("nor", x => !x.Contains(true), inputs),
            4 => Combine("xor", x => x.Aggregate((f, g) => (f && !g) || (!f && g)), inputs),
            5 => Combine("iff", x => x.Aggregate((f, g) => (f && g) || (!f && !g)), inputs),
            6 => Combine("not", x => !x[0], inputs[0]),
            7 => Combine("imply", x => !x[0] || x[1], inputs[0], Connective(depth - 1)),
            8 => Combine($"atleast min='{min}'", x => x.Count(value => value) >= min, inputs),
            _ => Combine(
                $"cardinality min='{min}' max='{max}'",
                x => x.Count(value => value) is var n && n >= min && n <= max,
                inputs),
        };
    }

    /// <summary>A formula, with its truth value for a bit set of the basic events that have occurred.</summary>
    private sealed record Formula(string Xml, Func<int, bool> Holds);
}
