using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Colours components by the primary importance measure, from pale at zero to dark at its maximum.</summary>
internal sealed class ImportanceShading(ReportContext context)
{
    /// <summary>The RGB colours of the scale, at equal distances.</summary>
    private static readonly int[] ColourStops = [0xfff8ec, 0xfdd9a0, 0xf5a054, 0xd75f28, 0x962d14];

    private readonly string[] names = context.Model.System.VariableNames;

    // A ranking of subcomponents has no value for a whole component.
    private readonly ImportanceRanking? ranking =
        context.PrimaryRanking.Value is { } primary && !primary.Measure.HasAnyKey(MeasureKeys.Subcomponent)
            ? primary
            : null;

    public string Explanation => ranking is null ? "" : "A darker component is more important.";

    /// <summary>Returns the colour for an importance that is relative to the largest, and so between 0 and 1.</summary>
    public static string Colour(double importance)
    {
        var position = importance * (ColourStops.Length - 1);
        var index = Math.Min((int)position, ColourStops.Length - 2);
        int Channel(int shift) => (int)double.Lerp(
            (ColourStops[index] >> shift) & 0xff, (ColourStops[index + 1] >> shift) & 0xff, position - index) << shift;

        return FormatColour(Channel(16) | Channel(8) | Channel(0));
    }

    public Markup RenderLegend()
    {
        if (ranking is null)
        {
            return Markup.Empty;
        }

        var levelAndTime = context.DescribeLevelAndTime(ranking.Measure);
        var colours = string.Join(',', ColourStops.Select(FormatColour));
        return $"""
            <p class="legend"><span>{ReportText.Heading(ranking.Measure)} {levelAndTime}</span>
            <span class="scale">0<i style="background:linear-gradient(90deg,{colours})"></i>
            {NumberFormat.Rounded(ranking.MaxMagnitude)}</span></p>
            """;
    }

    /// <summary>Returns the leaf for a component, a calendar or a storage, with its importance if it has one.</summary>
    public StructureTree CreateLeaf(int componentIndex)
    {
        var name = names[componentIndex];
        return ranking?.FindResult(name) is { } row
            ? new StructureTree(name)
            {
                Detail = ReportText.ShortValue(row),
                Highlight = new(ranking.RelativeImportance(name), $"{name}: {NumberFormat.Format(row)}"),
            }
            : new StructureTree(name) { Highlight = new(null, name) };
    }

    private static string FormatColour(int rgb) => FormattableString.Invariant($"#{rgb:x6}");
}
