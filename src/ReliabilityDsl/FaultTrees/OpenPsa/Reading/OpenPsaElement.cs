using System.Text;

namespace ReliabilityDsl.FaultTrees;

/// <summary>An XML element of an Open-PSA file. It does not change after its model has been read.</summary>
/// <param name="tag">The name of the element, without a namespace.</param>
/// <param name="location">The location of its start tag.</param>
/// <param name="attributes">The name and the trimmed value of each attribute, in turn.</param>
internal sealed class OpenPsaElement(string tag, XmlLocation location, params string[] attributes)
{
    public string Tag { get; } = tag;

    public XmlLocation Location { get; } = location;

    public string[] Attributes { get; } = attributes;

    public List<OpenPsaElement> Children { get; init; } = [];

    /// <summary>The text between its tags, or null if there is only white space.</summary>
    public StringBuilder? Text { get; set; }

    /// <summary>The definition that it refers to, if it is a resolved reference.</summary>
    public OpenPsaDefinition? Target { get; set; }

    /// <summary>Whether it only describes its parent, and has no effect on the results.</summary>
    public bool IsAnnotation => Tag is "label" or "attributes";

    public string? Label => Children.Find(child => child.Tag == "label")?.Text?.ToString();

    /// <summary>The children that are not annotations.</summary>
    public List<OpenPsaElement> Content => Children.FindAll(child => !child.IsAnnotation);

    /// <summary>The value of an attribute, or null if the element does not have it.</summary>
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
}
