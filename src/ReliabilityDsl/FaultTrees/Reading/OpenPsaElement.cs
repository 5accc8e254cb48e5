using System.Text;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Where a tag starts. Lines and columns count from 1.</summary>
internal readonly record struct Place(XmlFile File, int Line, int Column);

/// <summary>An XML element. It does not change once its model is read.</summary>
/// <param name="tag">Without a namespace.</param>
/// <param name="place">Of its start tag.</param>
/// <param name="attributes">Names and trimmed values, in turn.</param>
internal sealed class OpenPsaElement(string tag, Place place, params string[] attributes)
{
    public string Tag { get; } = tag;

    public Place Place { get; } = place;

    public string[] Attributes { get; } = attributes;

    public List<OpenPsaElement> Children { get; init; } = [];

    /// <summary>What stands between its tags, if anything but elements and spaces.</summary>
    public StringBuilder? Text { get; set; }

    /// <summary>What a reference refers to.</summary>
    public OpenPsaDefinition? Target { get; set; }

    /// <summary>The value of an attribute, or null.</summary>
    public string? this[string attribute]
    {
        get
        {
            for (var i = 0; i < Attributes.Length; i += 2)
            {
                if (Attributes[i] == attribute)
                {
                    return Attributes[i + 1];
                }
            }

            return null;
        }
    }

    /// <summary>Whether it only describes its parent.</summary>
    public bool IsRemark => Tag is "label" or "attributes";

    public string? Label => Children.Find(child => child.Tag == "label")?.Text?.ToString();

    /// <summary>The children that are no remarks.</summary>
    public List<OpenPsaElement> Content => Children.FindAll(child => !child.IsRemark);
}
