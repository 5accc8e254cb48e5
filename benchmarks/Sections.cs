using System.Text.Json;
using System.Xml.Linq;
using static ReliabilityDsl.Benchmarks.MarkdownTable;

namespace ReliabilityDsl.Benchmarks;

/// <summary>Times whole runs of <c>rel</c> beside their references, and prints Markdown tables.</summary>
internal sealed class Sections(string work, string cases)
{
    private const string Importances =
        "n-birnbaum,p-birnbaum,n-birnbaum-effect,p-birnbaum-effect,birnbaum,vesely-fussell,criticality,raw,rrw,"
        + "barlow-proschan";

    private readonly string rel = Path.Combine(work, "rel", "rel"), baseline = Path.Combine(work, "baseline");
    private readonly string aralia = Path.Combine(cases, "public", "aralia");

    public void Targets()
    {
        // B, the unit of time, makes the targets comparable between machines.
        var unit = Timing.Median(5, baseline, "1000", "30000").Seconds;
        Console.WriteLine($"B = {unit:F2} s\n");
        PrintHeader("Work", "Time", "In B", "Peak memory", "Target");
        foreach (var target in Target.All)
        {
            var arguments = target.Arguments(cases);
            var seconds = Timing.Median(target.MaxTime <= 1 ? 9 : 3, rel, arguments).Seconds;
            var megabytes = Timing.PeakMegabytes(rel, arguments);
            PrintRow(target.Title, $"{seconds:F2} s", $"{seconds / unit:F2}", $"{megabytes:N0} MB",
                target.IsMet(seconds / unit, megabytes) ? target.Limits : $"{target.Limits}: **missed**");
        }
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
            ("Start-up: `analyze` of three pipes", "analyze three-pipes"),
            ("All importances of 100,000 components",
                "analyze series-parallel --set groups=25000 --method exact "
                + "--measures availability,mean,n-birnbaum,b1,b2 --format csv"),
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
        foreach (var tree in times.OrderByDescending(time => time.Rel).Take(3))
        {
            PrintRow($"`{tree.Name}`", $"{tree.Rel:F2} s", $"{tree.Scram:F2} s");
        }

        if (trees.Length > 1)
        {
            var ours = times.Sum(time => time.Rel);
            var theirs = times.Sum(time => time.Scram);
            PrintRow($"All {trees.Length}", $"{ours:F2} s", $"{theirs:F2} s");
            Console.WriteLine($"\n`rel` takes {ours / theirs:F2} times as long as SCRAM. The target is 0.7.");
        }
    }
}
