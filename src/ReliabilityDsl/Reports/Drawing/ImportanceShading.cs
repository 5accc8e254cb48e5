using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Shades components by the leading measure, from pale at zero to dark at its largest value.</summary>
internal sealed class ImportanceShading(ReportContext study)
{
    private static readonly int[] Stops = [0xfff8ec, 0xfdd9a0, 0xf5a054, 0xd75f28, 0x962d14];

    private readonly ImportanceRanking? ranking = study.PrimaryRanking.Value is { } lead && !lead.Measure.HasAnyKey(MeasureKeys.Subcomponent) ? lead : null;

    public string Explanation => ranking is null ? "" : "The darker a component, the more it matters.";

    public Markup Legend => ranking is null ? Markup.Empty : Markup.From($"""
        <p class="legend"><span>{ReportText.Heading(ranking.Measure)} {ImportanceRanking.DescribeLevelAndTime(study, ranking.Measure)}</span>
        <span class="scale">0<i style="background:linear-gradient(90deg,{string.Join(',', Stops.Select(Hex))})"></i>
        {NumberFormat.Rounded(ranking.MaxMagnitude)}</span></p>
        """);

    public static string Colour(double share)
    {
        var place = Math.Min((int)(share * (Stops.Length - 1)), Stops.Length - 2);
        var part = share * (Stops.Length - 1) - place;
        int Channel(int shift) => (int)double.Lerp(Stops[place] >> shift & 255, Stops[place + 1] >> shift & 255, part) << shift;
        return Hex(Channel(16) | Channel(8) | Channel(0));
    }

    /// <summary>The component at this place in the system.</summary>
    public StructureTree CreateLeaf(int place)
    {
        var component = study.Model.System.Components[place];
        return ranking?.FindResult(component.Name) is { } row
            ? new StructureTree(component.Name)
            {
                Detail = ReportText.ShortValue(row),
                Highlight = new(ranking.RelativeImportance(component.Name), $"{component.Name}: {NumberFormat.Format(row)}"),
            }
            : new StructureTree(component.Name) { Highlight = new(null, component.Name) };
    }

    private static string Hex(int colour) => FormattableString.Invariant($"#{colour:x6}");
}
