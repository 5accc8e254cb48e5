using System.Xml;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Files;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Parses one XML file into a tree of elements. It never opens another file.</summary>
internal static class OpenPsaXmlReader
{
    private const string AttributeListStart = "<!ATTLIST";

    /// <summary>Returns the root element, or null after an error that stops the parsing.</summary>
    public static OpenPsaElement? Read(XmlFile file, DiagnosticBag diagnostics)
    {
        var settings = XmlInput.CreateOfflineSettings();
        settings.IgnoreComments = true;
        settings.IgnoreProcessingInstructions = true;
        settings.IgnoreWhitespace = true;
        try
        {
            using var reader = XmlReader.Create(new StringReader(file.Text), settings);
            if (file.Text.Contains(AttributeListStart, StringComparison.Ordinal))
            {
                ReportAttributeList(file, diagnostics);
            }

            return ReadElements(reader, file, diagnostics);
        }
        catch (XmlException error)
        {
            ReportXmlError(error, new XmlLocation(file, error.LineNumber, error.LinePosition), diagnostics);
            return null;
        }
    }

    private static OpenPsaElement? ReadElements(XmlReader reader, XmlFile file, DiagnosticBag diagnostics)
    {
        var position = (IXmlLineInfo)reader;
        var document = new OpenPsaElement("", default);
        var openElements = new List<OpenPsaElement> { document };
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    // The reader's position is that of the name, just after the '<'.
                    var location = new XmlLocation(file, position.LineNumber, position.LinePosition - 1);
                    if (openElements.Count > OpenPsaLimits.MaxNesting)
                    {
                        var message = $"this element exceeds the nesting limit of {OpenPsaLimits.MaxNesting} levels";
                        var hint = "define the inner parts as gates or parameters";
                        diagnostics.Add(location, OpenPsaCode.LimitExceeded, message, hint);
                        return null;
                    }

                    var hasEndTag = !reader.IsEmptyElement;
                    var element = new OpenPsaElement(reader.LocalName, location, ReadAttributes(reader));
                    openElements[^1].Children.Add(element);
                    if (hasEndTag)
                    {
                        openElements.Add(element);
                    }

                    break;
                case XmlNodeType.EndElement:
                    openElements.RemoveAt(openElements.Count - 1);
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA when !string.IsNullOrWhiteSpace(reader.Value):
                    (openElements[^1].Text ??= new()).Append(reader.Value);
                    break;
            }
        }

        return document.Children[0];
    }

    // Attributes in a namespace, such as xmlns and xsi:schemaLocation, are skipped. They are not part of the model.
    private static string[] ReadAttributes(XmlReader reader)
    {
        var namesAndValues = reader.HasAttributes ? new string[2 * reader.AttributeCount] : [];
        var count = 0;
        while (reader.MoveToNextAttribute())
        {
            if (reader.NamespaceURI.Length == 0)
            {
                namesAndValues[count++] = reader.LocalName;
                namesAndValues[count++] = reader.Value.Trim();
            }
        }

        return count == namesAndValues.Length ? namesAndValues : namesAndValues[..count];
    }

    // The DTD is skipped. An entity then causes an error where it is used, but the default value of an attribute would
    // be lost with no message.
    private static void ReportAttributeList(XmlFile file, DiagnosticBag diagnostics)
    {
        var start = file.Source.PositionOf(file.Source.Text.IndexOf(AttributeListStart, StringComparison.Ordinal));
        diagnostics.Add(
            new XmlLocation(file, start.Line, start.Column),
            OpenPsaCode.Unsupported,
            "an ATTLIST is not supported, because the DTD is never read",
            "write the attributes on the elements");
    }

    private static void ReportXmlError(XmlException error, XmlLocation location, DiagnosticBag diagnostics)
    {
        var cause = XmlInput.GetMessageWithoutPosition(error);
        if (cause.Contains("undeclared entity", StringComparison.Ordinal) && cause.Split('\'') is [_, var entity, ..])
        {
            diagnostics.Add(
                location,
                OpenPsaCode.Unsupported,
                $"the entity '{entity}' is not supported, because the DTD is never read",
                "replace the entity by its text; if it refers to a file, give that file as another MODEL argument");
        }
        else
        {
            var hint = "the mistake is here, or just before";
            diagnostics.Add(location, OpenPsaCode.MalformedXml, $"this is not well-formed XML: {cause}", hint);
        }
    }
}
