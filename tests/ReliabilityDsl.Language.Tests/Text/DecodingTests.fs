module ReliabilityDsl.Language.Tests.DecodingTests

open System.Text
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private model =
    "# Kjøling – 5 €\ncomponent \"Pumpe Süd\", vanne : binary(q = 1e-3)\nsystem = \"Pumpe Süd\" - vanne\n"

let private assertReadsTheSame (parsed: ParsedModel) =
    let system = defaultSystem (parsed.Check([], mockFolder ""))
    Assert.Equal("Pumpe Süd vanne", names system)
    Assert.Equal("0.001", system.Components[0].Type.InitialDistribution[1].Value.ToString())
    Assert.Equal("3", valueAt [ 5; 2 ] system)

[<Theory>]
[<InlineData("utf-8", false)>]
[<InlineData("utf-8", true)>]
[<InlineData("utf-16LE", false)>]
[<InlineData("utf-16LE", true)>]
[<InlineData("utf-16BE", false)>]
[<InlineData("utf-16BE", true)>]
[<InlineData("utf-32LE", true)>]
[<InlineData("utf-32BE", true)>]
[<InlineData("windows-1252", false)>]
let ``Decode_SupportedEncoding_ReturnsSameText`` (name: string) (hasByteOrderMark: bool) : unit =
    let encoding =
        match CodePagesEncodingProvider.Instance.GetEncoding name with
        | null -> Encoding.GetEncoding name
        | legacy -> legacy

    let bytes = encoding.GetBytes((if hasByteOrderMark then "\uFEFF" else "") + model)
    Assert.Equal(model, Decoding.decode bytes)
    assertReadsTheSame (Compiler.Parse("model.rel", bytes))

[<Theory>]
[<InlineData("\n", "\r\n")>]
[<InlineData("\n", "\r")>]
[<InlineData(" ", "\u00A0")>]
[<InlineData(" ", "\u202F")>]
[<InlineData(" ", "\u3000")>]
[<InlineData(" ", "\t")>]
[<InlineData("-", "\u2212")>]
[<InlineData("\"Pumpe Süd\"", "“Pumpe Süd”")>]
[<InlineData("\"Pumpe Süd\"", "„Pumpe Süd“")>]
let ``Parse_TypographicCharacters_ReadsPlainEquivalents`` (plain: string) (other: string) : unit =
    assertReadsTheSame (parse (model.Replace(plain, other)))

[<Fact>]
let ``Parse_AnyLineEnding_ReportsSameLine`` () : unit =
    for ending in [ "\n"; "\r\n"; "\r" ] do
        Assert.Equal<_ list>([ 3, "REL007" ], errors (check ("# one\n\nsystem = a\n".Replace("\n", ending))))

[<Fact>]
let ``Parse_BinaryOrDamagedFile_ReportsNotText`` () : unit =
    let randomBytes = Array.zeroCreate<byte> 500
    System.Random(1).NextBytes randomBytes

    for bytes in
        [
            randomBytes
            Array.zeroCreate 64
            [| 0xFFuy; 0xFEuy; 0x41uy |]
            "PK\003\004\020\000\006\000"B
        ] do
        Assert.Equal("REL001", (Assert.Single(Compiler.Parse("model.rel", bytes).Diagnostics)).Code)
