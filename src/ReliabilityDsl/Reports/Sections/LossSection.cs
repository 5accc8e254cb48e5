namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows which components cause the lost output.</summary>
internal static class LossSection
{
    public const string Title = "Who causes the loss";

    public static Markup Render(ReportContext context, SectionResult<LossShares> losses)
    {
        var introduction = HtmlElements.Introduction(
            "The lost output is split among the components that are below their best. If several must fail together "
            + "to cause a loss, they share it (the Shapley value). A component that never fails has no share.");
        return $"{introduction}{losses.Render("The losses", shares => shares.RenderBars(context))}";
    }
}
