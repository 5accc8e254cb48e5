using System.Xml;
using ReliabilityDsl.Files;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Reads a file into elements. It opens nothing else.</summary>
internal static class ElementReader
{
    /// <summary>The root, or null after a complaint.</summary>
    public static OpenPsaElement? Read(XmlFile file, Complaints complaints)
    {
        var settings = XmlInput.Offline();
        settings.IgnoreComments = settings.IgnoreProcessingInstructions = settings.IgnoreWhitespace = true;
        try
        {
            using var reader = XmlReader.Create(new StringReader(file.Text), settings);
            RefuseDefaults(file, complaints);
            return Tree(reader, file, complaints);
        }
        catch (XmlException malformed)
        {
            Explain(malformed, new Place(file, malformed.LineNumber, malformed.LinePosition), complaints);
            return null;
        }
    }

    private static OpenPsaElement? Tree(XmlReader reader, XmlFile file, Complaints complaints)
    {
        var (position, open) = ((IXmlLineInfo)reader, new List<OpenPsaElement> { new("", default) });
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    var (place, isEmpty) = (new Place(file, position.LineNumber, position.LinePosition - 1), reader.IsEmptyElement);
                    if (open.Count > OpenPsaLimits.MaxNesting)
                    {
                        var message = $"this passes the nesting limit of {OpenPsaLimits.MaxNesting} elements";
                        complaints.Add(place, Trouble.Limit, message, "define the inner parts as gates or parameters");
                        return null;
                    }

                    var element = new OpenPsaElement(reader.LocalName, place, Attributes(reader));
                    open[^1].Children.Add(element);
                    if (!isEmpty)
                    {
                        open.Add(element);
                    }

                    break;
                case XmlNodeType.EndElement:
                    open.RemoveAt(open.Count - 1);
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when !string.IsNullOrWhiteSpace(reader.Value):
                    (open[^1].Text ??= new()).Append(reader.Value);
                    break;
            }
        }

        return open[0].Children[0];
    }

    // Those in a namespace, such as xmlns and xsi:schemaLocation, are about the XML and not the model.
    private static string[] Attributes(XmlReader reader)
    {
        var (pairs, count) = (reader.HasAttributes ? new string[2 * reader.AttributeCount] : [], 0);
        while (reader.MoveToNextAttribute())
        {
            if (reader.NamespaceURI.Length == 0)
            {
                (pairs[count++], pairs[count++]) = (reader.LocalName, reader.Value.Trim());
            }
        }

        return count == pairs.Length ? pairs : pairs[..count];
    }

    // An entity is noticed where it is used, but a default value of an attribute would be lost in silence.
    private static void RefuseDefaults(XmlFile file, Complaints complaints)
    {
        if (file.Text.Contains("<!ATTLIST", StringComparison.Ordinal))
        {
            var start = file.Lines.PositionOf(file.Lines.Text.IndexOf("<!ATTLIST", StringComparison.Ordinal));
            var place = new Place(file, start.Line, start.Column);
            complaints.Add(
                place, Trouble.Refused, "a DTD is never read, so its ATTLIST is refused", "write the attributes on the elements");
        }
    }

    private static void Explain(XmlException malformed, Place place, Complaints complaints)
    {
        var cause = XmlInput.Cause(malformed);
        if (cause.Contains("undeclared entity", StringComparison.Ordinal) && cause.Split('\'') is [_, var entity, ..])
        {
            var remedy = "write its text in place; if it stands for a file, name that file beside this one as another MODEL";
            complaints.Add(place, Trouble.Refused, $"the entity '{entity}' is refused, since no DTD or entity is ever read", remedy);
        }
        else
        {
            complaints.Add(place, Trouble.Malformed, $"this is not well-formed XML: {cause}", "mend the XML here, or just before");
        }
    }
}
