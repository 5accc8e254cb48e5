using ReliabilityDsl.Asking;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The formulas of the main figures and of the leading component, as long as a person could read them.</summary>
internal static class FormulaSection
{
    private const int MostStates = 120, MostEdges = 3000, MostStatesOfTheLeader = 4;

    /// <summary>In characters of plain text: about four printed pages, and half a line.</summary>
    private const int Longest = 7000, Short = 60;

    public static Markup Write(Study study, Effort effort)
    {
        var meaning = Parts.Meaning($"A closed form gives a figure as a formula that holds for any mean stays and probabilities.");
        var states = study.Used.Sum(component => (long)component.Kind.States.Length);
        var obstacle = study.Time is not null ? $"Closed forms are of the long run, and this report is of the system {study.When}."
            : study.IsSampled ? "The values are sampled, and closed forms need the exact method."
            : states > MostStates || study.Model.Inspection.Diagram(new()).EdgeCount > MostEdges ? TooLong
            : null;
        return $"{meaning}{(obstacle is null ? Formulas(study, effort) : Parts.Remark(obstacle))}";
    }

    private static string TooLong =>
        "The formulas of this model are too long to read on a page; rel derive writes them as text, LaTeX or code.";

    private static Markup Formulas(Study study, Effort effort)
    {
        Measure[] ofSystem = study.IsTwoValued ? [Measure.Availability] : [Measure.Availability, Measure.Mean];
        var leader = study.Foremost(1).Find(component => component.Kind.States.Length <= MostStatesOfTheLeader);
        Measure[] ofLeader = leader is null ? []
            : leader.Kind.Transitions.Length == 0 ? [Measure.Birnbaum]
            : study.IsTwoValued ? [Measure.B1] : [Measure.B1, Measure.B2];
        var limits = new DeriveOptions { MaxBytes = study.Options.Analysis.MaxBytes };
        Attempt<ClosedForms> Derive(Measure[] measures) => effort.Try(watch =>
            Deriver.Run(study.Model, study.Ask(measures) with { Components = leader is null ? [] : [leader.Name] }, limits, watch));

        var attempt = Derive([.. ofSystem, .. ofLeader]);
        var isCut = ofLeader.Length > 0 && (attempt.Value is not { } all || !Fits(all));
        return (isCut ? Derive(ofSystem) : attempt).Write("The formulas", forms => !Fits(forms) ? Parts.Remark(TooLong) : Markup.Of($"""
            {Sheet(study, forms, forms.ToMathMl())}{study.Remarks(forms.Notes)}
            {Parts.Caption($"The command rel derive gives those of {(isCut ? "importance" : "every component")}, and of every level.")}
            """));
    }

    private static bool Fits(ClosedForms forms) =>
        forms.Sum(row => row.Formula.Length) + forms.Definitions.Sum(part => part.Name.Length + part.Formula.Length) <= Longest;

    private static Markup Sheet(Study study, ClosedForms forms, Typeset typeset)
    {
        static Markup Equation(string style, Markup left, Markup right, string meaning) => $"""
            <div class="equation {style}"><span class="left">{left} =</span><span class="right">{right}</span>
            <span class="gloss">{meaning}</span></div>
            """;

        string Value(Result row) => row.Measure == Measure.Availability ? study.Demand.Focus.AvailabilityText : Digits.Of(row);

        Markup Derived((Result Row, string Formula) entry) => Equation(
            "",
            Wording.Symbol(entry.Row.Measure),
            $"""{Markup.Trusted(entry.Formula)} <span class="result">≈ {Value(entry.Row)}</span>""",
            Series.Subject(entry.Row));

        var results = forms.Select(form => form.Result).Zip(typeset.Formulas).GroupBy(entry => entry.First.Measure)
            .Select(entries => Parts.Figure(entries.Key, Ranking.Qualifier(study, entries.Key), Markup.Each(entries, Derived)));
        var parts = typeset.Parts.Zip(forms.Definitions, (part, plain) => Equation(
            plain.Name.Length + plain.Formula.Length <= Short ? "short" : "",
            Markup.Trusted(part.Name),
            Markup.Trusted(part.Formula),
            part.Meaning));
        var symbols = Markup.Each(typeset.Symbols, symbol =>
            $"""<li>{Markup.Trusted(symbol.Name)} = {Digits.Rounded(symbol.Value)} <span class="gloss">{symbol.Meaning}</span></li>""");
        var shared = Parts.Figure($"Shared parts", "What the formulas have in common.", $"""<div class="parts">{parts}</div>""");
        var given = Parts.Figure($"Symbols", "With their values in this model.", $"""<ul class="symbols">{symbols}</ul>""");
        return $"""<div class="formulas">{results}{Markup.When(typeset.Parts.Length > 0, shared)}{given}</div>""";
    }
}
