using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Reports;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class ReportCommand() : CliCommand("report", "Write one page of HTML with the answer, drawings and charts.")
{
    public override Flag[] Flags =>
    [
        OutputFlags.File with { Description = "The page, or - for standard output. Required." }, .. ModelFlags.All,
        QueryFlags.Measures with { Description = "The measures to rank by. The first leads the report." },
        QueryFlags.Levels with { Description = "The levels of demand in the tables. The report is about the first." },
        QueryFlags.At with { Description = "The times of the curves, as 0:100:0.5; a single time is where they end." },
        MethodFlags.MaxSeconds with { Description = "The time of each section; by default 15. What is left out says so." },
        SweepFlags.Vary with { Description = "A param to plot the figures along, and a range or a list such as 1,2,5. Repeatable." },
        .. MethodFlags.All.Where(flag => flag.Name != MethodFlags.MaxSeconds.Name),
    ];

    public override string[] Examples =>
    [
        "rel report plant.rel -o plant.html",
        "rel report plant.rel -o plant.html --levels 100 --at \"2 years\" --vary repair=8:72:8",
    ];

    public override IReadOnlyList<Measure> Measures => ImportanceRanking.SupportedMeasures;

    public override ExitCode Run(CommandContext call)
    {
        if (!call.Has(OutputFlags.File))
        {
            throw new RequestException("report needs -o FILE, such as -o report.html; -o - writes to standard output");
        }

        var output = new OutputFlags(call);
        var model = ModelFlags.Load(call);
        var query = QueryFlags.Read(call, model);
        var options = new ReportOptions
        {
            Measures = query.Measures,
            Levels = query.Levels,
            Times = query.Times,
            Variations = SweepFlags.ReadVariations(call, model),
            Analysis = MethodFlags.ReadWithoutWarnings(call, model.Source!.ConstantParser),
        };
        var report = call.Terminal.RunWithProgress(watch => ReportGenerator.Run(model, options, watch));
        call.Terminal.Report(report.Notes);
        output.Write(writer => writer.Write(report.Html));
        return ExitCode.Success;
    }
}
