using System.Text.Json;
using System.Xml.Linq;

namespace ReliabilityDsl.Benchmarks;

/// <summary>Times whole runs of <c>rel</c> beside their references, and prints Markdown tables.</summary>
internal sealed class Targets(string work, string aralia)
{
    private const string Importances =
        "n-birnbaum,p-birnbaum,n-birnbaum-effect,p-birnbaum-effect,birnbaum,vesely-fussell,criticality,raw,rrw,"
        + "barlow-proschan";

    private readonly string rel = Path.Combine(work, "rel", "rel"), baseline = Path.Combine(work, "baseline");
    private double? baselineSeconds;

    /// <summary>The unit of time in the targets: the run time of the C++ baseline simulator.</summary>
    private double B => baselineSeconds ??= Timing.Median(5, baseline, "1000", "30000").Seconds;

    public void Exact()
    {
        Console.WriteLine($"B = {B:F2} s\n");
        PrintHeader("Model", "Time", "In B", "Target", "Peak memory");
        foreach (var (model, target) in new[]
        {
            ("network-1-3", "0.25 B"), ("series-parallel", "0.5 B"),
            ("series-parallel --set groups=25000", "12 × the last"),
            ("long-sum", "0.4 B"),
            ("grid-5x5", "1 B"), ("grid-25x4", "3 B"), ("grid-6x6", "10 B, 1.5 GB"),
        })
        {
            var command =
                Command($"analyze {model} --method exact --measures availability,mean,n-birnbaum,b1,b2 --format csv");
            var seconds = Timing.Median(5, rel, command).Seconds;
            PrintRow($"`{model}`", $"{seconds:F2} s", $"{seconds / B:F2}", target,
                $"{Timing.PeakMegabytes(rel, command):F0} MB");
        }

        var sampled = Timing.Median(
            1, rel, Command(
                "analyze grid-30x30 --method sample --precision 0.002 --measures mean,n-birnbaum --format csv"));
        PrintRow("`grid-30x30`, sampled to 0.002", $"{sampled.Seconds:F2} s", $"{sampled.Seconds / B:F2}", "20 B", "");
    }

    public void Trees() => CompareWithScram(3, [
        .. from tree in Directory.GetFiles(aralia, "*.xml")
           where Path.GetFileNameWithoutExtension(tree) is not ("das9701" or "nus9601")
           orderby tree
           select tree,
    ]);

    public void Record() => CompareWithScram(1, [Path.Combine(aralia, "das9701.xml")]);

    public void Simulator()
    {
        const string Work =
            "simulate network-cuts --runs 10000 --horizon 30000 --warmup 0 "
            + "--measures availability,mean,n-birnbaum --format csv";
        var reference = Timing.Median(1, baseline, "10000", "30000").Seconds;
        var one = Timing.Median(3, rel, Command($"{Work} --threads 1")).Seconds;
        var two = Timing.Median(3, rel, Command($"{Work} --threads 2")).Seconds;
        PrintHeader("`network-cuts`, 10,000 runs", "Time", "Speed", "Target");
        PrintRow("C++ baseline", $"{reference:F2} s", "", "");
        PrintRow("One thread", $"{one:F2} s", $"{reference / one:F1} × the baseline", "3");
        PrintRow("Two threads", $"{two:F2} s", $"{one / two:F2} × one thread", "1.7");

        Console.WriteLine();
        PrintHeader("Model", "Components", "Million events a second, one thread");
        foreach (var (model, components) in new[]
        {
            ("network-cuts --runs 10000 --horizon 30000", "7"),
            ("series-parallel --set groups=25 --runs 64 --horizon 1000", "100"),
            ("series-parallel --runs 64 --horizon 10", "10,000"),
        })
        {
            var run = Timing.Median(
                1, rel, Command(
                    $"simulate {model} --warmup 0 --threads 1 --measures availability,mean,n-birnbaum --format json"));
            using var document = JsonDocument.Parse(run.Output);
            PrintRow($"`{model.Split(' ')[0]}`", components,
                $"{document.RootElement.GetProperty("events").GetDouble() / run.Seconds / 1e6:F1}");
        }
    }

    public void Features()
    {
        PrintHeader("Work", "Time");
        foreach (var (title, command) in new[]
        {
            ("Every importance of `network-1-3` at 1,000 times",
                $"analyze network-1-3 --at 0.1:100:0.1 --measures {Importances} --format csv"),
            ("Joint importance of all pairs of 200 components",
                "analyze series-parallel --set groups=50 --measures joint --format csv"),
            ("The structure of 50-out-of-100", "structure half-of-hundred"),
            ("I_B1 and I_B2 of `network-1-3` as formulas", "derive network-1-3"),
        })
        {
            PrintRow(title, $"{Timing.Median(5, rel, Command(command)).Seconds:F2} s");
        }
    }

    public void Uncertainty()
    {
        var pipes = Timing.Median(
            5, rel, Command($"uncertainty uncertain-pipes --draws 100000 --measures {Importances} --format csv"));
        PrintHeader("Work", "Time", "Target");
        PrintRow("Every importance of `uncertain-pipes`, 100,000 draws", $"{pipes.Seconds:F2} s", "2 s");

        Console.WriteLine();
        PrintHeader("Fault tree with a lognormal for each event", "Draws", "`rel`", "SCRAM", "Speed", "Target");
        foreach (var (name, draws) in new[] { ("baobab1", "100000"), ("edfpa15b", "10000") })
        {
            var tree = WriteWithDeviates(name);
            var ours = Timing.Median(
                3, rel, "uncertainty", tree, "--draws", draws, "--measures", "unavailability", "--format", "csv")
                .Seconds;
            var theirs = Timing.Median(
                1, "scram", "--bdd", "--uncertainty", "true", "--num-trials", draws, "-l", "1", tree).Seconds;
            PrintRow($"`{name}`", draws, $"{ours:F2} s", $"{theirs:F2} s", $"{theirs / ours:F1} × SCRAM", "5");
        }
    }

    // The second word names a sample.
    private static string[] Command(string line) =>
        [.. line.Split(' ')
            .Select((word, index) => index == 1 ? Path.Combine("samples", "reference", word + ".rel") : word)];

    private static void PrintHeader(params string[] columns)
    {
        PrintRow(columns);
        PrintRow([.. columns.Select(_ => "---")]);
    }

    private static void PrintRow(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    // Each probability becomes the mean of a lognormal distribution with an error factor of 3.
    private string WriteWithDeviates(string name)
    {
        static XElement Number(string value) => new("float", new XAttribute("value", value));

        var document = XDocument.Load(Path.Combine(aralia, name + ".xml"));
        foreach (var probability in document.Descendants("define-basic-event").Elements("float").ToList())
        {
            probability.ReplaceWith(
                new XElement("lognormal-deviate", new XElement(probability), Number("3"), Number("0.95")));
        }

        var path = Path.Combine(work, name + "-uncertain.xml");
        document.Save(path);
        return path;
    }

    private void CompareWithScram(int repeats, string[] trees)
    {
        var times = Array.ConvertAll(trees, tree => (
            Name: Path.GetFileNameWithoutExtension(tree),
            Rel: Timing.Median(repeats, rel, "analyze", tree, "--method", "exact", "--format", "csv", "--measures",
                "unavailability,birnbaum,criticality,vesely-fussell,raw,rrw").Seconds,
            Scram: Timing.Median(repeats, "scram", "--bdd", "--probability", "true", "-l", "1", tree).Seconds));
        PrintHeader("Fault tree", "`rel`, every event's importance", "SCRAM, the probability alone");
        foreach (var (name, ours, theirs) in times.OrderByDescending(time => time.Rel).Take(3))
        {
            PrintRow($"`{name}`", $"{ours:F2} s", $"{theirs:F2} s");
        }

        if (trees.Length > 1)
        {
            PrintRow(
                $"All {trees.Length}", $"{times.Sum(time => time.Rel):F2} s", $"{times.Sum(time => time.Scram):F2} s");
        }
    }
}
