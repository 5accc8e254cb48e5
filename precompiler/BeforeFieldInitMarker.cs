using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace ReliabilityDsl.Precompiler;

/// <summary>
/// Sets the flag <c>beforefieldinit</c> on the types of an F# assembly that have nothing to initialise. The C# compiler
/// sets it itself. Without it, each static method must first check that its type is initialised, and crossgen2 cannot
/// compile that check in a generic method.
/// </summary>
internal static class BeforeFieldInitMarker
{
    private const TypeAttributes StaticClass = TypeAttributes.Abstract | TypeAttributes.Sealed;

    /// <summary>Returns a copy of the assembly that differs only in these flags.</summary>
    public static byte[] Mark(byte[] assembly)
    {
        var marked = assembly.ToArray();
        using var image = new PEReader(new MemoryStream(assembly));
        var metadata = image.GetMetadataReader();
        var table = image.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset(TableIndex.TypeDef);
        var rowSize = metadata.GetTableRowSize(TableIndex.TypeDef);

        // The first row is the pseudo-type <Module>. The flags are the first column (ECMA-335, II.22.37).
        foreach (var handle in metadata.TypeDefinitions.Skip(1))
        {
            var type = metadata.GetTypeDefinition(handle);
            if (!HasStaticConstructor(metadata, type) || IsModuleWithoutFields(metadata, type))
            {
                var row = marked.AsSpan(table + ((MetadataTokens.GetRowNumber(handle) - 1) * rowSize));
                BinaryPrimitives.WriteInt32LittleEndian(row, (int)(type.Attributes | TypeAttributes.BeforeFieldInit));
            }
        }

        return marked;
    }

    private static bool HasStaticConstructor(MetadataReader metadata, TypeDefinition type) =>
        type.GetMethods().Any(method => metadata.StringComparer.Equals(
            metadata.GetMethodDefinition(method).Name, ConstructorInfo.TypeConstructorName));

    // The values of such a module are fields of the start-up class of its file. The module's static constructor only
    // initialises that class, which also happens when one of the values is first read.
    private static bool IsModuleWithoutFields(MetadataReader metadata, TypeDefinition type) =>
        type.Attributes.HasFlag(StaticClass)
        && type.GetFields().All(
            field => metadata.GetFieldDefinition(field).Attributes.HasFlag(FieldAttributes.Literal));
}
