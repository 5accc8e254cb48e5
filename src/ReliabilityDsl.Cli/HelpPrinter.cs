using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli;

/// <summary>The standard help, followed by the command's measures and examples.</summary>
internal sealed class HelpPrinter(CliCommand[] verbs) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        new HelpAction { MaxWidth = TextPage.DefaultWidth }.Invoke(parseResult);
        var page = new TextPage(parseResult.InvocationConfiguration.Output);
        var verb = Array.Find(verbs, verb => verb.Name == parseResult.CommandResult.Command.Name);
        if (verb?.Measures is [_, ..] measures)
        {
            page.WriteLine("Measures:");
            var width = measures.Max(measure => measure.Name.Length);
            foreach (var measure in measures)
            {
                page.WriteNote(measure.Meaning, $"  {measure.Name.PadRight(width)}  ");
            }

            page.StartBlock();
        }

        page.WriteLine("Examples:");
        foreach (var example in verb?.Examples ?? Array.ConvertAll(verbs, each => each.Examples[0]))
        {
            page.WriteLine("  " + example);
        }

        return 0;
    }
}
