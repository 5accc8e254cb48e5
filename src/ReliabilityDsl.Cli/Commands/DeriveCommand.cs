using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class DeriveCommand() : CliCommand("derive", "Print long-run measures as formulas.")
{
    private static readonly string[] Formats = ["text", "json", "latex", "csharp", "python"];

    private static readonly Flag Polynomial = new("--polynomial", null, "The reliability polynomial of a binary system.");

    private static readonly Flag Pivot = new("--pivot", "NAME", "The polynomial, with its halves h(1, p) and h(0, p) for this component.");

    public override Flag[] Flags =>
    [
        .. ModelFlags.All,
        QueryFlags.Measures with { Description = "What to derive; by default b1 and b2, or availability and birnbaum if nothing has times." },
        .. QueryFlags.All.Except([QueryFlags.Measures, QueryFlags.At]), Polynomial, Pivot,
        OutputFlags.FormatFlag(Formats), OutputFlags.File, .. MethodFlags.Limits,
    ];

    public override string[] Examples =>
        ["rel derive plant.rel --measures availability,b1", "rel derive plant.rel --format latex -o forms.tex"];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.WithClosedForm;

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call, Formats);
        var model = ModelFlags.Load(call);
        var (query, limits) = (QueryFlags.Read(call, model), MethodFlags.ReadLimits(call, model.Source!.ConstantParser));
        var options = new DeriveOptions
        {
            Polynomial = call.Has(Polynomial),
            Pivot = call.GetText(Pivot),
            MaxBytes = limits.MaxBytes,
            MaxSeconds = limits.MaxSeconds,
        };
        var forms = call.Terminal.RunWithProgress(watch => FormulaDeriver.Run(model, query, options, watch));
        var source = output.Format switch
        {
            "latex" => forms.ToLatex(),
            "csharp" => forms.ToCSharp(),
            "python" => forms.ToPython(),
            _ => null,
        };
        output.Write(forms, source);
        return ExitCode.Success;
    }
}
