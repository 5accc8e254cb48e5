using System.Linq.Expressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli;

/// <summary>
/// Analyses a tiny system on another core, while the main thread reads the command line and the model. Most of a short
/// run is the runtime loading types and methods, so the real analysis then finds most of its code ready. The results
/// are thrown away, and nothing waits for them.
/// </summary>
/// <param name="arguments">The command line. It is only a hint, so it is not checked.</param>
internal sealed class WarmUp(string[] arguments)
{
    private bool Simulates => arguments is ["simulate", ..];

    private bool ReadsOpenPsa => Array.Exists(arguments, word => word.EndsWith(".xml", StringComparison.Ordinal));

    private bool NeedsEngine => Simulates
        || arguments is ["analyze" or "verify" or "structure" or "derive" or "sweep" or "uncertainty" or "report", ..];

    /// <summary>Starts to load the code that every model needs.</summary>
    public void Start() => RunInBackground(AnalyzeGates);

    /// <summary>Starts to load the code that only some models need.</summary>
    public void ContinueFor(ModelSource source)
    {
        if (source is RelSource && source.Texts[0].Text.Contains("maxflow", StringComparison.Ordinal))
        {
            RunInBackground(AnalyzeNetwork);
        }
    }

    /// <summary>Analyses two out of three, written so that gates share operands.</summary>
    internal void AnalyzeGates() =>
        Analyze(3, x => Phi.Max(Phi.Min(x[0], x[1]), Phi.Min(x[0], x[2]), Phi.Min(x[1], x[2])));

    /// <summary>Analyses a bridge, the smallest network that is not series-parallel.</summary>
    internal void AnalyzeNetwork()
    {
        Link[] links =
        [
            Link.OneWay("s", "a"), Link.OneWay("s", "b"), Link.OneWay("a", "b"),
            Link.OneWay("a", "t"), Link.OneWay("b", "t"),
        ];
        var bridge = new FlowNetwork(links, ["s"], ["t"]);
        Analyze(links.Length, x => Phi.MaxFlow(bridge, x[0], x[1], x[2], x[3], x[4]));
    }

    private void RunInBackground(Action work)
    {
        void Run()
        {
            try
            {
                work();
            }
            catch (Exception)
            {
                // The command does not depend on this work. If memory is short, it reports that itself.
            }
        }

        if (NeedsEngine && Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true, Name = "Warm-up" }.Start();
        }
    }

    private void Analyze(int componentCount, Expression<Func<StateVector, Rational>> structure)
    {
        // The system is built as the readers build theirs. The public builders would load code that no command needs.
        State[] states = [new("up", 1, []), new("down", 0, [])];
        Quantity half = new Rational(1, 2);
        ComponentType type = ReadsOpenPsa
            ? new ComponentType.Static(states, [half, half])
            : new ComponentType.LifeCycle(states, [Distribution.Exponential(2), Distribution.Exponential(1)], null);
        var components = new Component[componentCount];
        for (var i = 0; i < components.Length; i++)
        {
            components[i] = new Component("c" + i, type);
        }

        var model = Model.FromSystem(new MultistateSystem("system", components, structure, []));
        var query = new Query(Measure.Availability, ReadsOpenPsa ? Measure.Criticality : Measure.NBirnbaum);
        Write(Simulates
            ? model.Simulate(query, new SimulationOptions { Runs = 16, Horizon = 10, Warmup = 0, Threads = 1 })
            : model.Analyze(query));
    }

    private void Write(IPrintable results)
    {
        if (Array.IndexOf(arguments, "csv") >= 0)
        {
            results.WriteCsv(TextWriter.Null);
        }
        else if (Array.IndexOf(arguments, "json") >= 0)
        {
            results.WriteJson(TextWriter.Null);
        }
        else
        {
            results.Print(new TextPage(TextWriter.Null));
        }
    }
}
