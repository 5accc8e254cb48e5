using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class CheckCommand() : Verb("check", "Report every error and warning in a model.")
{
    public override Flag[] Flags => [.. ModelFlags.All, .. OutputFlags.OfDocument];

    public override string[] Examples => ["rel check plant.rel", "rel check plant.rel --set pumps=4"];

    public override ExitCode Run(Invocation call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Read(call);
        OutputFlags.Spare(call, model.Source!.DataFiles);
        model.Declarations.RequireComplete();
        var remarks = model.Check();
        call.Terminal.Say(remarks);
        var warnings = remarks.Count(remark => remark.Severity == Severity.Warning);
        var verdict = warnings == 0 ? "no errors" : $"no errors, {Digits.Count(warnings, "warning")}";
        var size = $"{Digits.Count(model.Components.Count, "component")}, {Digits.Count(model.Systems.Count, "system")}";
        var noRows = ResultColumns.Of([]);
        output.Write(output.Format switch
        {
            "json" => writer => Json.Write(writer, new Document(model, noRows)),
            "csv" => writer => Csv.Write(writer, noRows),
            _ => writer => new Page(writer).Line($"{model.Source.File}: {verdict} ({size})"),
        });
        return ExitCode.Done;
    }
}
