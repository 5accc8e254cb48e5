using ReliabilityDsl.Analyses;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The formulas of the main figures and of the leading component, as long as a person could read them.</summary>
internal static class FormulaSection
{
    private const int MostStates = 120, MostEdges = 3000, MostStatesOfTheLeader = 4;

    /// <summary>In characters of plain text: about four printed pages, and half a line.</summary>
    private const int Longest = 7000, Short = 60;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var meaning = HtmlElements.Introduction($"A closed form gives a figure as a formula that holds for any mean stays and probabilities.");
        var states = study.UsedComponents.Sum(component => (long)component.Type.States.Length);
        var obstacle = !study.When.IsSteadyState ? $"Closed forms are of the long run, and this report is of the system {study.TimePhrase}."
            : study.IsSampled ? "The values are sampled, and closed forms need the exact method."
            : states > MostStates || study.Model.Compiled.GetMdd(new()).EdgeCount > MostEdges ? TooLong
            : null;
        return $"{meaning}{(obstacle is null ? Formulas(study, effort) : HtmlElements.Note(obstacle))}";
    }

    private static string TooLong =>
        "The formulas of this model are too long to read on a page; rel derive writes them as text, LaTeX or code.";

    private static Markup Formulas(ReportContext study, SectionTimeBudget effort)
    {
        Measure[] ofSystem = study.HasBinaryOutput ? [Measure.Availability] : [Measure.Availability, Measure.Mean];
        var leader = study.MostImportantComponents(1).Find(component => component.Type.States.Length <= MostStatesOfTheLeader);
        Measure[] ofLeader = leader is null ? []
            : leader.Type.Transitions.Length == 0 ? [Measure.Birnbaum]
            : study.HasBinaryOutput ? [Measure.B1] : [Measure.B1, Measure.B2];
        var limits = new DeriveOptions { MaxBytes = study.Options.Analysis.MaxBytes };
        SectionResult<ClosedForms> Derive(Measure[] measures) => effort.Try(watch =>
            FormulaDeriver.Run(study.Model, study.CreateQuery(measures) with { Components = leader is null ? [] : [leader.Name] }, limits, watch));

        var attempt = Derive([.. ofSystem, .. ofLeader]);
        var isCut = ofLeader.Length > 0 && (attempt.Value is not { } all || !Fits(all));
        return (isCut ? Derive(ofSystem) : attempt).Render("The formulas", forms => !Fits(forms) ? HtmlElements.Note(TooLong) : Markup.From($"""
            {Sheet(study, forms, forms.ToMathMl())}{study.RenderNewNotes(forms.Notes)}
            {HtmlElements.Caption($"The command rel derive gives those of {(isCut ? "importance" : "every component")}, and of every level.")}
            """));
    }

    private static bool Fits(ClosedForms forms) =>
        forms.Sum(row => row.Formula.Length) + forms.Definitions.Sum(part => part.Name.Length + part.Formula.Length) <= Longest;

    private static Markup Sheet(ReportContext study, ClosedForms forms, Typeset typeset)
    {
        static Markup Equation(string style, Markup left, Markup right, string meaning) => $"""
            <div class="equation {style}"><span class="left">{left} =</span><span class="right">{right}</span>
            <span class="gloss">{meaning}</span></div>
            """;

        string Value(Result row) => row.Measure == Measure.Availability ? study.Availability.Main.AvailabilityText : NumberFormat.Format(row);

        Markup Derived((Result Row, string Formula) entry) => Equation(
            "",
            ReportText.Symbol(entry.Row.Measure),
            $"""{Markup.Trusted(entry.Formula)} <span class="result">≈ {Value(entry.Row)}</span>""",
            MeasureSeries.DescribeSubject(entry.Row));

        var results = forms.Select(form => form.Result).Zip(typeset.Formulas).GroupBy(entry => entry.First.Measure)
            .Select(entries => HtmlElements.Figure(entries.Key, ImportanceRanking.DescribeLevelAndTime(study, entries.Key), Markup.Concat(entries, Derived)));
        var parts = typeset.Parts.Zip(forms.Definitions, (part, plain) => Equation(
            plain.Name.Length + plain.Formula.Length <= Short ? "short" : "",
            Markup.Trusted(part.Name),
            Markup.Trusted(part.Formula),
            part.Meaning));
        var symbols = Markup.Concat(typeset.Symbols, symbol =>
            $"""<li>{Markup.Trusted(symbol.Name)} = {NumberFormat.Rounded(symbol.Value)} <span class="gloss">{symbol.Meaning}</span></li>""");
        var shared = HtmlElements.Figure($"Shared parts", "What the formulas have in common.", $"""<div class="parts">{parts}</div>""");
        var given = HtmlElements.Figure($"Symbols", "With their values in this model.", $"""<ul class="symbols">{symbols}</ul>""");
        return $"""<div class="formulas">{results}{Markup.When(typeset.Parts.Length > 0, shared)}{given}</div>""";
    }
}
