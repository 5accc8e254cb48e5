using ReliabilityDsl.Benchmarks;

var measure = new Sections(work: args[0], cases: args[1]);
var sections = new Dictionary<string, Action>
{
    ["targets"] = measure.Targets,
    ["trees"] = measure.Trees,
    ["record"] = measure.Record,
    ["simulator"] = measure.Simulator,
    ["features"] = measure.Features,
    ["uncertainty"] = measure.Uncertainty,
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
