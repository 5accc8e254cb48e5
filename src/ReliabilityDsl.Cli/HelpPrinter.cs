using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli;

/// <summary>Prints the standard help of System.CommandLine, followed by the command's measures and examples.</summary>
internal sealed class HelpPrinter(CliCommand[] commands) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        new HelpAction { MaxWidth = TextPage.DefaultWidth }.Invoke(parseResult);
        var page = new TextPage(parseResult.InvocationConfiguration.Output);
        var command = Array.Find(commands, candidate => candidate.Name == parseResult.CommandResult.Command.Name);
        if (command?.Measures is [_, ..] measures)
        {
            PrintMeasures(page, measures);
        }

        page.WriteLine("Examples:");
        foreach (var example in command?.Examples ?? Array.ConvertAll(commands, each => each.Examples[0]))
        {
            page.WriteLine("  " + example);
        }

        return 0;
    }

    /// <summary>Lists the measures under the questions that they answer, the common ones first.</summary>
    private static void PrintMeasures(TextPage page, IReadOnlyList<Measure> measures)
    {
        page.WriteLine("Measures:");
        var width = measures.Max(measure => measure.Name.Length);
        foreach (var group in MeasureGroup.All)
        {
            var members = Array.FindAll(group.Measures, measures.Contains);
            if (members.Length == 0)
            {
                continue;
            }

            page.WriteParagraph(group.Question, "  ");
            foreach (var measure in members)
            {
                page.WriteParagraph(measure.Meaning, $"    {measure.Name.PadRight(width)}  ");
            }

            page.StartBlock();
        }
    }
}
