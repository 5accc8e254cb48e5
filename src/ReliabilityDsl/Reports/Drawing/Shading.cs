using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Shades components by the leading measure, from pale at zero to dark at its largest value.</summary>
internal sealed class Shading(Study study)
{
    private static readonly int[] Stops = [0xfff8ec, 0xfdd9a0, 0xf5a054, 0xd75f28, 0x962d14];

    private readonly Ranking? ranking = study.Lead.Value is { } lead && !lead.Measure.Has(Keys.Unit) ? lead : null;

    public string Meaning => ranking is null ? "" : "The darker a component, the more it matters.";

    public Markup Legend => ranking is null ? Markup.None : Markup.Of($"""
        <p class="legend"><span>{Wording.Heading(ranking.Measure)} {Ranking.Qualifier(study, ranking.Measure)}</span>
        <span class="scale">0<i style="background:linear-gradient(90deg,{string.Join(',', Stops.Select(Hex))})"></i>
        {Digits.Rounded(ranking.Largest)}</span></p>
        """);

    public static string Colour(double share)
    {
        var place = Math.Min((int)(share * (Stops.Length - 1)), Stops.Length - 2);
        var part = share * (Stops.Length - 1) - place;
        int Channel(int shift) => (int)double.Lerp(Stops[place] >> shift & 255, Stops[place + 1] >> shift & 255, part) << shift;
        return Hex(Channel(16) | Channel(8) | Channel(0));
    }

    /// <summary>The component at this place in the system.</summary>
    public Branch Leaf(int place)
    {
        var component = study.Model.System.Components[place];
        return ranking?.Of(component.Name) is { } row
            ? new Branch(component.Name)
            {
                Detail = Wording.Brief(row),
                Tint = new(ranking.Share(component.Name), $"{component.Name}: {Digits.Of(row)}"),
            }
            : new Branch(component.Name) { Tint = new(null, component.Name) };
    }

    private static string Hex(int colour) => FormattableString.Invariant($"#{colour:x6}");
}
