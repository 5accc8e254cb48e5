namespace ReliabilityDsl.Reports.Sections;

/// <summary>A numbered section of a report.</summary>
/// <param name="Id">The HTML id, which links refer to.</param>
/// <param name="Title">The heading.</param>
/// <param name="Render">Computes the results of the section and renders its content.</param>
internal sealed record ReportSection(string Id, string Title, Func<ReportContext, SectionTimeBudget, Markup> Render);
