using ReliabilityDsl.Asking;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The verdict of a verification, which the top of the page repeats.</summary>
internal sealed class VerdictSection
{
    private const int MostRows = 12, MostComponents = 20;

    /// <summary>Null until the section is written, and where none could be had.</summary>
    public Verification? Verification { get; private set; }

    /// <summary>It claims no more than was confirmed: the runs may have been too few to see the system fail.</summary>
    public static Markup Badge(Verification? found) => found switch
    {
        null => Link("open", "Not checked by simulation"),
        { Agrees: false } => Link("bad", "Simulation disagrees"),
        _ when found.Any(row => row.IsTooRare && row.Computed.Component is null) => Link("open", "Partly too rare to simulate"),
        _ => Link("good", "Confirmed by simulation"),
    };

    public static Diagnostic[] Warnings(Verification? found) => found is { Agrees: false }
        ? [new Diagnostic(Severity.Warning, $"the report says of its verification: {Verdicts.Conclusion(found)}")]
        : [];

    public Markup Write(Study study, Effort effort)
    {
        var meaning = Parts.Meaning($"""
            The figures are found again by an independent simulation, and by their formulas where there are any.
            This checks the calculation; it cannot tell whether the model describes the plant.
            """);
        if (study.IsSampled)
        {
            return $"{meaning}{Parts.Remark("The values are sampled, so there is no computed value to set a simulation against.")}";
        }

        var options = study.Options.Analysis;
        var query = study.Ask() with
        {
            Levels = study.Demand.FewLevels,
            Components = study.Foremost(MostComponents).ConvertAll(component => component.Name),
        };
        var attempt = effort.Try(watch => Verifier.Run(study.Model, query, options.Sampling, options, watch));
        Verification = attempt.Value;
        return $"{meaning}{attempt.Write("A verdict", found => Table(study, found))}";
    }

    private static Markup Link(string style, string text) => $"""<a class="badge {style}" href="#verdict">{text}</a>""";

    private static Markup Table(Study study, Verification found)
    {
        var shown = Verdicts.Shown(found, MostRows);
        string Value(Result row, string text) => row.Measure == Measure.Availability && text == "1"
            ? Array.Find(study.Demand.All, supply => supply.Level == row.Level)?.AvailabilityText ?? text
            : text;

        var table = Parts.Table(
            "verdict",
            [$"Measure", $"Of", $"Demand", $"Formula", $"Computed", $"Simulated", $"Verdict"],
            shown.Select(row => (IEnumerable<string>)
            [
                row.Computed.Measure.Name, Series.Subject(row.Computed), row.Computed.Level is { } level ? Digits.Of(level) : "",
                row.Symbolic is { } value ? Value(row.Computed, Digits.Rounded(value)) : "", Value(row.Computed, Digits.Of(row.Computed)),
                Verdicts.Simulated(row), Verdicts.Of(row),
            ]));
        var cut = shown.Count < found.Count
            ? $" The table has {Parts.Shown(shown.Count, found.Count, "value")}; any that disagree are chosen first."
            : "";
        return $"""
            <p class="conclusion {(found.Agrees ? "good" : "bad")}">{Verdicts.Conclusion(found)}</p>{table}
            {Parts.Caption($"Simulated values ± one standard error, from {found.Simulation}.{cut}")}{study.Remarks(found.Notes)}
            """;
    }
}
