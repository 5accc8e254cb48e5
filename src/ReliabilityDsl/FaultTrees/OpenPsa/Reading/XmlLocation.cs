using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The location at which an XML tag starts. Lines and columns count from 1.</summary>
internal readonly record struct XmlLocation(XmlFile File, int Line, int Column)
{
    /// <summary>Returns the range from here to the end of the tag, if the tag ends on this line.</summary>
    public SourceLocation ToSourceLocation()
    {
        // The XML parser can report a position outside the text, for example in an empty file.
        var source = File.Source;
        var line = source.Line(Math.Clamp(Line, 1, source.PositionOf(source.Text.Length).Line));
        var start = line.Start + Math.Clamp(Column - 1, 0, line.End - line.Start);
        var length = source.Text.AsSpan(start, line.End - start).IndexOf('>') + 1;
        return source.Locate(new(start, start + length));
    }

    /// <summary>Returns a text such as "on line 4". It names the file if the other location is not in it.</summary>
    public string DescribeFrom(XmlLocation other) =>
        File == other.File ? $"on line {Line}" : $"on line {Line} of {File.Name}";
}
