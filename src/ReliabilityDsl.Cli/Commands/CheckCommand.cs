using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel check</c> reports the diagnostics of a model, and computes no measure.</summary>
internal sealed class CheckCommand() : CliCommand("check", "Report all errors and warnings in a model.")
{
    public override Flag[] Flags => [.. ModelFlags.All, .. OutputFlags.FormatAndFile];

    public override string[] Examples => ["rel check plant.rel", "rel check plant.rel --set pumps=4"];

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var model = ModelFlags.Read(context);
        OutputFlags.RejectOverwriting(context, model.Source!.DataFiles);
        model.Declarations.RequireComplete();
        var diagnostics = model.Check();
        context.Terminal.Report(diagnostics);

        var warningCount = diagnostics.Count(diagnostic => diagnostic.Severity == Severity.Warning);
        var outcome = warningCount == 0 ? "no errors" : $"no errors, {NumberFormat.Count(warningCount, "warning")}";
        var components = NumberFormat.Count(model.Components.Count, "component");
        var systems = NumberFormat.Count(model.Systems.Count, "system");
        var noRows = ResultColumns.CreateTable([]);
        output.Write(output.Format switch
        {
            "json" => writer => JsonOutput.Write(writer, new OutputDocument(model, noRows)),
            "csv" => writer => CsvOutput.Write(writer, noRows),
            _ => writer => new TextPage(writer).WriteLine($"{model.Source.File}: {outcome} ({components}, {systems})"),
        });
        return ExitCode.Success;
    }
}
