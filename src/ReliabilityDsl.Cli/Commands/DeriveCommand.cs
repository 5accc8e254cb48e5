using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel derive</c> prints closed-form expressions as text, JSON, LaTeX or source code.</summary>
internal sealed class DeriveCommand() : CliCommand("derive", "Print steady-state measures as formulas.")
{
    private static readonly string[] Formats = ["text", "json", "latex", "csharp", "python"];

    private static readonly Flag Polynomial =
        new("--polynomial", null, "Print the reliability polynomial of a binary system.");

    private static readonly Flag Pivot = new(
        "--pivot", "NAME", "Print the polynomial and its pivotal decomposition, h(1, p) and h(0, p), for a component.");

    private static readonly Flag Expand =
        new("--expand", null, "Write each formula in the symbols alone, without definitions.");

    private static readonly Flag Alike =
        new("--alike", null, "Let like components share their symbols, after differentiating.");

    public override Flag[] Flags =>
    [
        .. ModelFlags.All,
        QueryFlags.Measures with
        {
            Description = "The measures to derive. Default: b1 and b2, or availability and birnbaum if the components "
                + "have only probabilities.",
        },
        .. QueryFlags.All.Except([QueryFlags.Measures, QueryFlags.At, QueryFlags.Over]),
        Polynomial, Pivot, Expand, Alike,
        OutputFlags.FormatFlag(Formats), OutputFlags.File, .. MethodFlags.Limits,
    ];

    public override string[] Examples =>
        ["rel derive plant.rel --measures availability,b1", "rel derive plant.rel --format latex -o forms.tex"];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.WithClosedForm;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context, Formats);
        var model = ModelFlags.Load(context);
        var query = QueryFlags.Read(context, model);
        var limits = MethodFlags.ReadLimits(context, model.Source!.ConstantParser);
        var options = new DeriveOptions
        {
            Polynomial = context.Has(Polynomial),
            Pivot = context.GetText(Pivot),
            Expand = context.Has(Expand),
            Alike = context.Has(Alike),
            MaxBytes = limits.MaxBytes,
            MaxSeconds = limits.MaxSeconds,
        };
        var forms = context.Terminal.RunWithProgress(progress => FormulaDeriver.Run(model, query, options, progress));
        var sourceCode = output.Format switch
        {
            "latex" => forms.ToLatex(),
            "csharp" => forms.ToCSharp(),
            "python" => forms.ToPython(),
            _ => null,
        };
        output.Write(forms, sourceCode);
        return ExitCode.Success;
    }
}
