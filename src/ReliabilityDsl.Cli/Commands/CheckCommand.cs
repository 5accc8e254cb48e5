using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class CheckCommand() : CliCommand("check", "Report every error and warning in a model.")
{
    public override Flag[] Flags => [.. ModelFlags.All, .. OutputFlags.FormatAndFile];

    public override string[] Examples => ["rel check plant.rel", "rel check plant.rel --set pumps=4"];

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Read(call);
        OutputFlags.RejectOverwriting(call, model.Source!.DataFiles);
        model.Declarations.RequireComplete();
        var remarks = model.Check();
        call.Terminal.Report(remarks);
        var warnings = remarks.Count(remark => remark.Severity == Severity.Warning);
        var verdict = warnings == 0 ? "no errors" : $"no errors, {NumberFormat.Count(warnings, "warning")}";
        var size = $"{NumberFormat.Count(model.Components.Count, "component")}, {NumberFormat.Count(model.Systems.Count, "system")}";
        var noRows = ResultColumns.CreateTable([]);
        output.Write(output.Format switch
        {
            "json" => writer => JsonOutput.Write(writer, new OutputDocument(model, noRows)),
            "csv" => writer => CsvOutput.Write(writer, noRows),
            _ => writer => new TextPage(writer).WriteLine($"{model.Source.File}: {verdict} ({size})"),
        });
        return ExitCode.Success;
    }
}
