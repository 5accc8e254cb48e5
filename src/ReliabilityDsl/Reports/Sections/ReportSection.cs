namespace ReliabilityDsl.Reports.Sections;

/// <summary>A numbered part of the page.</summary>
/// <param name="Id">Its anchor.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Write">Does its work, and gives its content.</param>
internal sealed record ReportSection(string Id, string Title, Func<ReportContext, SectionTimeBudget, Markup> Write);
