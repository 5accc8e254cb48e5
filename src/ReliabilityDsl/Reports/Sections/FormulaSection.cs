using ReliabilityDsl.Analyses;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>
/// Shows closed-form expressions for the main results and for the most important component, if they are short enough to
/// read.
/// </summary>
internal static class FormulaSection
{
    // No derivation is tried for a larger model.
    private const int MaxTotalStates = 120;
    private const int MaxMddEdges = 3000;
    private const int MaxComponentStates = 4;

    /// <summary>The formulas may have this many characters of plain text, which is about four printed pages.</summary>
    private const int MaxTotalLength = 7000;

    /// <summary>An equation of up to this many characters fits in half of a line.</summary>
    private const int MaxShortLength = 60;

    private const string TooLongNote =
        "The formulas of this model are too long for a page. The command rel derive writes them as text, LaTeX or "
        + "source code.";

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var introduction = HtmlElements.Introduction(
            "These formulas give the results for any mean sojourn times and probabilities.");
        var content = FindReasonToSkip(context) is { } reason ? HtmlElements.Note(reason) : Derive(context, budget);
        return $"{introduction}{content}";
    }

    private static string? FindReasonToSkip(ReportContext context)
    {
        if (!context.When.IsSteadyState)
        {
            return $"Formulas need the steady state, but this report shows the system {context.TimePhrase}.";
        }

        if (context.Model.System.Shared is { IsScheduled: true } or { Storages: [_, ..] })
        {
            return "A model with a calendar, a periodic event or a storage has no formulas.";
        }

        if (context.IsSampled)
        {
            return "The values are sampled, and formulas need the exact method.";
        }

        var stateCount = context.UsedComponents.Sum(component => (long)component.Type.States.Length);
        var isTooLarge = stateCount > MaxTotalStates || context.Model.Compiled.GetMdd(new()).EdgeCount > MaxMddEdges;
        return isTooLarge ? TooLongNote : null;
    }

    private static Markup Derive(ReportContext context, SectionTimeBudget budget)
    {
        var component = context.MostImportantComponents(1).Find(top => top.Type.States.Length <= MaxComponentStates);
        Measure[] systemMeasures =
            context.HasBinaryOutput ? [Measure.Availability] : [Measure.Availability, Measure.Mean];
        Measure[] importanceMeasures = component switch
        {
            null => [],
            { Type.Transitions.Length: 0 } => [Measure.Birnbaum],
            _ when context.HasBinaryOutput => [Measure.B1],
            _ => [Measure.B1, Measure.B2],
        };
        var options = new DeriveOptions { MaxBytes = context.Options.Analysis.MaxBytes };
        SectionResult<ClosedForms> TryDerive(Measure[] measures)
        {
            var query = context.CreateQuery(measures) with { Components = component is null ? [] : [component.Name] };
            return budget.Try(progress => FormulaDeriver.Run(context.Model, query, options, progress));
        }

        var result = TryDerive([.. systemMeasures, .. importanceMeasures]);
        var omitsImportance = importanceMeasures.Length > 0 && (result.Value is not { } all || !FitsInReport(all));
        if (omitsImportance)
        {
            result = TryDerive(systemMeasures);
        }

        var caption = HtmlElements.Caption("The command rel derive also gives the formulas for "
            + $"{(omitsImportance ? "component importance" : "every component")} and for every level.");
        return result.Render("The formulas", forms => FitsInReport(forms)
            ? Markup.From($"{RenderFormulas(context, forms)}{context.RenderNewNotes(forms.Notes)}\n{caption}")
            : HtmlElements.Note(TooLongNote));
    }

    private static bool FitsInReport(ClosedForms forms) =>
        forms.Sum(form => form.Formula.Length)
        + forms.Definitions.Sum(definition => definition.Name.Length + definition.Formula.Length) <= MaxTotalLength;

    private static Markup RenderFormulas(ReportContext context, ClosedForms forms)
    {
        var mathMl = forms.ToMathMl();
        var results =
            from entry in forms.Zip(mathMl.Formulas, (form, formula) => (form.Result, Formula: formula))
            group RenderResult(context, entry.Result, entry.Formula) by entry.Result.Measure into equations
            select HtmlElements.Figure(equations.Key, context.DescribeLevelAndTime(equations.Key), $"{equations}");
        var definitions = mathMl.Definitions.Zip(forms.Definitions, (typeset, plain) => RenderEquation(
            plain.Name.Length + plain.Formula.Length <= MaxShortLength ? "short" : "",
            Markup.Trusted(typeset.Name),
            Markup.Trusted(typeset.Formula),
            typeset.Meaning));
        var hasDefinitions = mathMl.Definitions.Length > 0;
        var definitionList = HtmlElements.Figure(
            $"Definitions",
            "The formulas above use these definitions.",
            $"""<div class="parts">{definitions}</div>""");
        var symbols = Markup.Concat(mathMl.Symbols, symbol => $"""
            <li>{Markup.Trusted(symbol.Name)} = {NumberFormat.Rounded(symbol.Value)}
            <span class="gloss">{symbol.Meaning}</span></li>
            """);
        var symbolList = HtmlElements.Figure(
            $"Symbols", "The symbols have these values in this model.", $"""<ul class="symbols">{symbols}</ul>""");
        return $"""
            <div class="formulas">{results}{Markup.When(hasDefinitions, definitionList)}{symbolList}</div>
            """;
    }

    private static Markup RenderResult(ReportContext context, Result row, string mathMl)
    {
        var value = row.Measure == Measure.Availability
            ? context.Availability.Main.AvailabilityText
            : NumberFormat.Format(row);
        return RenderEquation(
            "",
            ReportText.Symbol(row.Measure),
            $"""{Markup.Trusted(mathMl)} <span class="result">≈ {value}</span>""",
            MeasureSeries.DescribeSubject(row));
    }

    private static Markup RenderEquation(string cssClass, Markup left, Markup right, string explanation) => $"""
        <div class="equation {cssClass}"><span class="left">{left} =</span><span class="right">{right}</span>
        <span class="gloss">{explanation}</span></div>
        """;
}
