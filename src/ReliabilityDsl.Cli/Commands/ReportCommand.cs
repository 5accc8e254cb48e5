using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Reports;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel report</c> writes one self-contained HTML page.</summary>
internal sealed class ReportCommand()
    : CliCommand("report", "Write an HTML report with the main results, drawings and charts.")
{
    public override Flag[] Flags =>
    [
        OutputFlags.File with { Description = "The HTML file, or - for standard output. Required." },
        .. ModelFlags.All,
        QueryFlags.Measures with { Description = "The importance measures to rank by. The first is the main one." },
        QueryFlags.Levels with { Description = "The demand levels in the tables. The first is the main one." },
        QueryFlags.At with { Description = "The times of the curves, as 0:100:0.5, or the time at which they end." },
        QueryFlags.Over with { Description = "Show the results and their spread by period: \"0:10 years:1 year\"." },
        MethodFlags.MaxSeconds with
        {
            Description = "The time limit of each section. A note says what was left out. Default: 15.",
        },
        SweepFlags.Vary with
        {
            Description = "Plot the results against a param. Give a range, or a list such as 1,2,5. Can be repeated.",
        },
        .. MethodFlags.All.Where(flag => flag.Name != MethodFlags.MaxSeconds.Name),
    ];

    public override string[] Examples =>
    [
        "rel report plant.rel -o plant.html",
        "rel report plant.rel -o plant.html --levels 100 --at \"2 years\" --vary repair=8:72:8",
    ];

    public override IReadOnlyList<Measure> Measures => ImportanceRanking.SupportedMeasures;

    public override ExitCode Run(CommandContext context)
    {
        if (!context.Has(OutputFlags.File))
        {
            throw new RequestException("report needs -o FILE, such as -o report.html; -o - writes to standard output");
        }

        var output = new OutputFlags(context);
        var model = ModelFlags.Load(context);
        var query = QueryFlags.Read(context, model);
        var options = new ReportOptions
        {
            Measures = query.Measures,
            Levels = query.Levels,
            Times = query.Times,
            Periods = query.Periods,
            Variations = SweepFlags.ReadVariations(context, model),
            Analysis = MethodFlags.ReadWithoutWarnings(context, model.Source!.ConstantParser),
        };
        var report = context.Terminal.RunWithProgress(progress => ReportGenerator.Run(model, options, progress));
        context.Terminal.Report(report.Notes);
        output.Write(writer => writer.Write(report.Html));
        return ExitCode.Success;
    }
}
