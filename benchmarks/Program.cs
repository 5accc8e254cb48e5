using ReliabilityDsl.Benchmarks;

var targets = new Targets(work: args[0], aralia: args[1]);
var sections = new Dictionary<string, Action>
{
    ["exact"] = targets.Exact,
    ["trees"] = targets.Trees,
    ["record"] = targets.Record,
    ["simulator"] = targets.Simulator,
    ["features"] = targets.Features,
    ["uncertainty"] = targets.Uncertainty,
    ["loops"] = () => InnerLoops.Run(args[0]),
};
string[] requested = args.Length > 2 ? args[2..] : [.. sections.Keys];
if (Array.Find(requested, name => !sections.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no section '{unknown}'. Choose from {string.Join(", ", sections.Keys)}.");
    return 2;
}

foreach (var name in requested)
{
    Console.WriteLine($"\n## {name}\n");
    sections[name]();
}

return 0;
