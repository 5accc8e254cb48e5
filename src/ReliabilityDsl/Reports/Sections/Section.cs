namespace ReliabilityDsl.Reports.Sections;

/// <summary>A numbered part of the page.</summary>
/// <param name="Id">Its anchor.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Write">Does its work, and gives its content.</param>
internal sealed record Section(string Id, string Title, Func<Study, Effort, Markup> Write);
